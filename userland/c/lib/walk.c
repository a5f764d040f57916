/* Reading a whole directory, or a whole tree. */
#include "internal.h"
#include <dirent.h>
#include <ftw.h>
#include <stdlib.h>

struct list {
	struct dirent **entries;
	size_t count, capacity;
};

static int append(struct list *list, const struct dirent *entry) {
	if (list->count == list->capacity) {
		list->capacity = 2 * list->capacity + 1;
		struct dirent **larger = reallocarray(list->entries, list->capacity, sizeof *larger);
		if (!larger)
			return -1;
		list->entries = larger;
	}
	struct dirent *copy = malloc(entry->d_reclen);
	if (!copy)
		return -1;
	list->entries[list->count++] = memcpy(copy, entry, entry->d_reclen);
	return 0;
}

/* Returns an errno. */
static int collect(DIR *directory, int (*wanted)(const struct dirent *), struct list *list) {
	for (;;) {
		errno = 0;
		struct dirent *entry = readdir(directory);
		if (!entry || ((!wanted || wanted(entry)) && append(list, entry) < 0))
			return errno;
	}
}

LIBC int scandir(const char *path, struct dirent ***result, int (*wanted)(const struct dirent *),
                 int (*compare)(const struct dirent **, const struct dirent **)) {
	DIR *directory = opendir(path);
	if (!directory)
		return -1;
	struct list list = {0};
	int error = collect(directory, wanted, &list);
	closedir(directory);
	if (error) {
		while (list.count > 0)
			free(list.entries[--list.count]);
		free(list.entries);
		return fail(error);
	}
	if (compare)
		qsort(list.entries, list.count, sizeof *list.entries, (int (*)(const void *, const void *))compare);
	*result = list.entries;
	return list.count;
}

LIBC int alphasort(const struct dirent **a, const struct dirent **b) {
	return strcoll((*a)->d_name, (*b)->d_name);
}

LIBC int versionsort(const struct dirent **a, const struct dirent **b) {
	return strverscmp((*a)->d_name, (*b)->d_name);
}

typedef int visitor(const char *, const struct stat *, int);

static visitor *ftw_visitor;

static int visit(const char *path, const struct stat *attributes, int kind, struct FTW *place) {
	(void)place;
	return ftw_visitor(path, attributes, kind == FTW_SLN ? FTW_NS : kind);
}

/* A visitor may start a walk of its own. */
LIBC int ftw(const char *path, visitor *function, int descriptors) {
	visitor *outer = ftw_visitor;
	ftw_visitor = function;
	int result = nftw(path, visit, descriptors, 0);
	ftw_visitor = outer;
	return result;
}

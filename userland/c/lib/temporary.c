/* Temporary files. */
#include "internal.h"
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define PLACEHOLDER "XXXXXX"
#define TEMPLATE P_tmpdir "/tmp." PLACEHOLDER
#define ATTEMPTS_MAX 100

/* Tries random names, until `make` finds one that does not exist. */
static int make_unique(char *template, int (*make)(const char *)) {
	static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
	unsigned char random[sizeof PLACEHOLDER - 1] = {0};
	size_t length = strlen(template);
	if (length < sizeof random || strcmp(template + length - sizeof random, PLACEHOLDER) != 0)
		return fail(EINVAL);
	for (int attempt = 0; attempt < ATTEMPTS_MAX; attempt++) {
		sys_random_get(random, sizeof random);
		for (size_t i = 0; i < sizeof random; i++)
			template[length - 1 - i] = LETTERS[random[i] % (sizeof LETTERS - 1)];
		int result = make(template);
		if (result >= 0 || errno != EEXIST)
			return result;
	}
	return -1;
}

static int make_file(const char *path) { return open(path, O_RDWR | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR); }

static int make_directory(const char *path) { return mkdir(path, S_IRWXU); }

static int make_nothing(const char *path) { return access(path, F_OK) == 0 ? fail(EEXIST) : 0; }

LIBC int mkstemp(char *template) { return make_unique(template, make_file); }

LIBC char *mkdtemp(char *template) { return make_unique(template, make_directory) < 0 ? NULL : template; }

LIBC char *tmpnam(char *path) {
	static char own[L_tmpnam];
	path = strcpy(path ? path : own, TEMPLATE);
	return make_unique(path, make_nothing) < 0 ? NULL : path;
}

LIBC FILE *tmpfile(void) {
	char path[] = TEMPLATE;
	int fd = mkstemp(path);
	if (fd < 0)
		return NULL;
	unlink(path);
	FILE *file = fdopen(fd, "w+");
	if (!file)
		close(fd);
	return file;
}

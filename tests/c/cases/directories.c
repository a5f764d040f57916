#include "cases.h"

static void make_tree(void) {
	mkdir("d", 0777);
	mkdir("d/sub", 0777);
	write_file("d/sub/inner.c", "");
	write_file("d/file10.c", "ten bytes.");
	write_file("d/file9.c", "");
	symlink("sub", "d/link");
	mkfifo("d/fifo", 0666);
}

static int is_visible(const struct dirent *entry) { return entry->d_name[0] != '.'; }

CASE(scandir_sorts_names_and_gives_types) {
	make_tree();
	struct dirent **list;
	for (int i = 0, count = scandir("d", &list, NULL, alphasort); i < count; i++)
		printf("%s %d\n", list[i]->d_name, list[i]->d_type);
	for (int i = 0, count = scandir("d", &list, is_visible, versionsort); i < count; i++)
		puts(list[i]->d_name);
	SHOW(scandir("d/file9.c", &list, NULL, NULL));
}

CASE(readdir_sees_each_of_many_names_once_and_seekdir_goes_back) {
	char name[NAME_MAX + 1];
	for (int i = 0; i < 500; i++) {
		snprintf(name, sizeof name, "%0*d", 1 + i % NAME_MAX, i);
		write_file(name, "");
	}
	DIR *directory = opendir(".");
	long position = 0, total = 0, count = 0, agreeing = 0;
	for (struct dirent *entry; (entry = readdir(directory)); count++) {
		struct stat attributes;
		fstatat(dirfd(directory), entry->d_name, &attributes, 0);
		agreeing += is_visible(entry) && attributes.st_ino == entry->d_ino;
		total += atoi(entry->d_name);
		if (count == 200)
			position = telldir(directory);
		if (count == 201)
			strcpy(name, entry->d_name);
	}
	printf("%ld %ld %ld\n", count, total, agreeing);
	seekdir(directory, position);
	SHOW(strcmp(readdir(directory)->d_name, name));
	rewinddir(directory);
	for (count = 0; readdir(directory);)
		count++;
	SHOW(count);
	SHOW(closedir(directory));
	SHOW(fdopendir(open(name, O_RDONLY)) ? 0 : -1);
}

static int kinds[3];

static int tally(const char *path, const struct stat *attributes, int kind) {
	(void)path, (void)attributes;
	kinds[kind == FTW_F ? 0 : kind == FTW_D ? 1 : 2]++;
	return 0;
}

static int erase(const char *path, const struct stat *attributes, int kind, struct FTW *place) {
	(void)attributes, (void)kind, (void)place;
	return remove(path);
}

CASE(glob_and_the_tree_walkers_read_directories) {
	make_tree();
	glob_t found;
	glob("d/*/*.c", 0, NULL, &found);
	glob("d/*", GLOB_APPEND | GLOB_MARK, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		puts(found.gl_pathv[i]);
	unlink("d/link");
	SHOW(ftw("d", tally, 10));
	printf("%d %d %d\n", kinds[0], kinds[1], kinds[2]);
	SHOW(nftw("d", erase, 10, FTW_DEPTH | FTW_PHYS));
	SHOW(access("d", F_OK));
}

#ifdef __linux__
#define getdents getdents64
#endif

/* The order of names differs between file systems, so this sums their types by their middle letters. */
static void tally_records(const char *buffer, int used, char letters[static 128]) {
	for (const char *at = buffer; at < buffer + used; at += ((const struct dirent *)at)->d_reclen) {
		const struct dirent *entry = (const struct dirent *)at;
		letters[entry->d_name[strlen(entry->d_name) / 2] & 0x7f] += entry->d_type;
	}
}

static void show_tally(const char letters[static 128]) {
	for (int letter = 0; letter < 128; letter++)
		if (letters[letter])
			printf("%c %d\n", letter, letters[letter]);
}

CASE(getdents_fills_a_buffer_with_whole_records) {
	make_tree();
	_Alignas(struct dirent) char buffer[64];
	char letters[128] = {0};
	int fd = open("d", O_RDONLY), used;
	SHOW(getdents(fd, buffer, 8));
	while ((used = getdents(fd, buffer, sizeof buffer)) > 0)
		tally_records(buffer, used, letters);
	SHOW(used);
	show_tally(letters);
	SHOW(getdents(open("d/file9.c", O_RDONLY), buffer, sizeof buffer));
}

CASE(getdirentries_stores_where_it_started) {
	make_tree();
	_Alignas(struct dirent) char buffer[64], again[64];
	int fd = open("d", O_RDONLY);
	off_t base;
	long old_style;
	getdirentries(fd, buffer, sizeof buffer, &base);
	SHOW(base);
	int used = getdirentries(fd, buffer, sizeof buffer, &old_style);
	lseek(fd, old_style, SEEK_SET);
	SHOW(getdirentries(fd, again, sizeof again, &base) == used && base == old_style && used > 0);
	SHOW(strcmp(((struct dirent *)buffer)->d_name, ((struct dirent *)again)->d_name));
}

/*
 * Prints a transcript of everyday file operations under /work, for comparison with @wasmer/wasi.
 * That lets a second close or a second mkdir succeed, so those are compared with Linux instead.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHOW(call) do { errno = 0; long long result = (call); printf("%s = %lld, errno %d\n", #call, result, result < 0 ? errno : 0); } while (0)

static long long size_of(const char *path) {
	struct stat st;
	return stat(path, &st) == 0 ? st.st_size : -1;
}

static unsigned checksum(const char *path) {
	unsigned sum = 0;
	FILE *file = fopen(path, "r");
	for (int byte; (byte = getc(file)) != EOF;)
		sum = sum * 31 + byte;
	fclose(file);
	return sum;
}

static void list(const char *path) {
	struct dirent **entries;
	for (int i = 0, count = scandir(path, &entries, NULL, alphasort); i < count; i++)
		if (entries[i]->d_name[0] != '.')
			printf("%s/%s has type %d\n", path, entries[i]->d_name, entries[i]->d_type);
}

static void transfers(void) {
	char buffer[16] = {0};
	int fd = open("/work/a", O_RDWR | O_CREAT, 0644);
	SHOW(write(fd, "hello world", 11));
	SHOW(lseek(fd, 6, SEEK_SET));
	SHOW(read(fd, buffer, 15));
	puts(buffer);
	SHOW(read(fd, buffer, 15));
	SHOW(lseek(fd, -5, SEEK_END));
	SHOW(pread(fd, buffer, 5, 0));
	puts(buffer);
	SHOW(ftruncate(fd, 5));
	SHOW(close(fd));
	SHOW(size_of("/work/a"));
}

static void streams(void) {
	FILE *file = fopen("/work/b", "w");
	for (int i = 0; i < 20000; i++)
		fprintf(file, "line %d\n", i * i);
	SHOW(fclose(file));
	SHOW(checksum("/work/b"));
	SHOW(size_of("/work/b"));
}

static void names(void) {
	SHOW(mkdir("/work/d", 0755));
	SHOW(open("/work/missing", O_RDONLY));
	SHOW(open("/work/a", O_WRONLY | O_CREAT | O_EXCL, 0644));
	SHOW(rename("/work/a", "/work/d/moved"));
	SHOW(size_of("/work/a"));
	SHOW(checksum("/work/d/moved"));
	SHOW(rmdir("/work/d"));
	list("/work");
	list("/work/d");
	SHOW(unlink("/work/b"));
	SHOW(unlink("/work/b"));
}

int main(int argc, char **argv) {
	for (int i = 1; i < argc; i++)
		printf("argument %d is %s\n", i, argv[i]);
	printf("GREETING is %s\n", getenv("GREETING"));
	transfers();
	streams();
	names();
	fputs("done\n", stderr);
	return 3;
}

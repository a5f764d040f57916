/* Lab 1: lists a directory, with getdents. */
#include <dirent.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define BUFFER_SIZE 1024

/* Prints the entries of the open directory `fd`. Returns the exit status. */
static int list(int fd, bool show_all) {
	_Alignas(struct dirent) char buffer[BUFFER_SIZE];
	int used = getdents(fd, buffer, sizeof buffer);

	// TODO: Print each record in place of this. To print an inode number, use "%llu".
	printf("getdents filled %d bytes\n", used);
	return 0;
}

int main(int argc, char **argv) {
	bool show_all = argc > 1 && strcmp(argv[1], "-a") == 0;
	const char *path = argc > 1 + show_all ? argv[1 + show_all] : ".";
	int fd = open(path, O_RDONLY);
	if (fd < 0) {
		perror(path);
		return 1;
	}
	return list(fd, show_all);
}

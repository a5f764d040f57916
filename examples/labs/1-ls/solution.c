/* Lab 1: lists a directory, with getdents. */
#include <dirent.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define BUFFER_SIZE 1024

static const char *mark_for(unsigned char type) {
	return type == DT_DIR ? "/" : type == DT_LNK ? "@" : type == DT_FIFO ? "|" : "";
}

/* Prints the entries of the open directory `fd`. Returns the exit status. */
static int list(int fd, bool show_all) {
	_Alignas(struct dirent) char buffer[BUFFER_SIZE];
	int used;
	while ((used = getdents(fd, buffer, sizeof buffer)) > 0) {
		for (int offset = 0; offset < used;) {
			struct dirent *entry = (struct dirent *)(buffer + offset);
			if (show_all || entry->d_name[0] != '.')
				printf("%llu %s%s\n", entry->d_ino, entry->d_name, mark_for(entry->d_type));
			offset += entry->d_reclen;
		}
	}
	if (used < 0)
		perror("getdents");
	return used < 0;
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

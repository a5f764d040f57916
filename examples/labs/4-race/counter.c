/* Lab 4: several workers add to one number, which is kept in a file. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

/* The file holds the number in this many digits, and a newline. An empty file counts as 0. */
#define DIGITS 6

static int read_count(int fd) {
	char text[DIGITS + 1] = "";
	if (pread(fd, text, DIGITS, 0) < 0)
		err(1, "pread");
	return atoi(text);
}

static void write_count(int fd, int count) {
	char text[32];
	int length = snprintf(text, sizeof text, "%0*d\n", DIGITS, count);
	if (pwrite(fd, text, length, 0) != length)
		err(1, "pwrite");
}

static void add_one(int fd) {
	// TODO: Now and then, an addition is lost.
	int count = read_count(fd);
	write_count(fd, count + 1);
}

int main(int argc, char **argv) {
	if (argc != 4)
		errx(2, "usage: counter FILE WORKERS TIMES");
	int workers = atoi(argv[2]), times = atoi(argv[3]);
	int fd = open(argv[1], O_RDWR | O_CREAT, 0666), start[2];
	if (fd < 0 || pipe(start) < 0)
		err(1, "%s", argv[1]);

	for (int i = 0; i < workers; i++) {
		if (fork() != 0)
			continue;
		// The workers set off together, when the pipe is closed.
		close(start[1]);
		read(start[0], &(char){0}, 1);
		for (int j = 0; j < times; j++)
			add_one(fd);
		return 0;
	}
	close(start[1]);
	while (wait(NULL) > 0)
		continue;
	printf("%d\n", read_count(fd));
	return 0;
}

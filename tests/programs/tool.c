/* A stock WASI program that does one small thing for each group of arguments, and prints what happened. */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

static void failed(const char *path) { printf("%s: %s\n", path, strerror(errno)); }

static void copy(FILE *from) {
	char buffer[8192];
	for (ssize_t count; (count = read(fileno(from), buffer, sizeof buffer)) > 0;)
		if (write(STDOUT_FILENO, buffer, count) != count)
			exit(1);
}

static void show(const char *path) {
	FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
	file ? copy(file) : failed(path);
}

static void save(const char *path) {
	FILE *file = fopen(path, "w");
	if (!file || fputs("saved", file) < 0 || fclose(file) != 0)
		failed(path);
}

static void list(const char *path) {
	struct dirent **entries;
	int count = scandir(path, &entries, NULL, alphasort);
	if (count < 0)
		failed(path);
	for (int i = 0; i < count; i++)
		if (entries[i]->d_name[0] != '.')
			puts(entries[i]->d_name);
}

static void nap(const char *milliseconds) {
	long count = atol(milliseconds);
	nanosleep(&(struct timespec){count / 1000, count % 1000 * 1000000}, NULL);
}

/* Takes memory until there is no more, and says how many mebibytes that was. */
static void hog(void) {
	int taken = 0;
	for (char *volatile block; (block = malloc(1 << 20)) != NULL; taken++)
		memset(block, 1, 1 << 20);
	printf("%d\n", taken);
}

/* Computes between its lines, for long enough to be preempted. */
static void count(const char *label) {
	for (int line = 0; line < 5; line++) {
		for (volatile int i = 0; i < 150000; i++)
			;
		printf("%s%d %u\n", label, line, arc4random() % 100);
	}
}

int main(int argc, char **argv) {
	setvbuf(stdout, NULL, _IONBF, 0);
	for (int i = 1; i < argc; i++) {
		const char *action = argv[i];
		if (strcmp(action, "env") == 0)
			for (char **entry = environ; *entry; entry++)
				puts(*entry);
		else if (strcmp(action, "spin") == 0)
			for (;;)
				;
		else if (strcmp(action, "flood") == 0)
			for (static char block[4096];;)
				fwrite(block, sizeof block, 1, stdout);
		else if (strcmp(action, "hog") == 0)
			hog();
		else if (strcmp(action, "count") == 0)
			count(argv[++i]);
		else if (strcmp(action, "abort") == 0)
			abort();
		else if (strcmp(action, "say") == 0)
			puts(argv[++i]);
		else if (strcmp(action, "warn") == 0)
			fprintf(stderr, "%s\n", argv[++i]);
		else if (strcmp(action, "show") == 0)
			show(argv[++i]);
		else if (strcmp(action, "save") == 0)
			save(argv[++i]);
		else if (strcmp(action, "list") == 0)
			list(argv[++i]);
		else if (strcmp(action, "nap") == 0)
			nap(argv[++i]);
		else if (strcmp(action, "exit") == 0)
			return atoi(argv[++i]);
		else
			return 64;
	}
	return 0;
}

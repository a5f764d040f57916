/*
 * A stock WASI program that works on paths, one for each pair of arguments. How much of wasi-libc's working
 * directory is linked into it depends on USES_GETCWD and USES_CHDIR.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* It starts as wasi-libc's working directory does, and must be left alone. */
static const char *volatile separator = "/";

static int create(const char *path) {
	int fd = open(path, O_WRONLY | O_CREAT, 0666);
	return fd < 0 ? fd : close(fd);
}

static int perform(const char *action, const char *path) {
	if (strcmp(action, "mkdir") == 0)
		return mkdir(path, 0777);
	if (strcmp(action, "create") == 0)
		return create(path);
	if (strcmp(action, "remove") == 0)
		return unlink(path);
#ifdef USES_GETCWD
	char cwd[256];
	if (strcmp(action, "name") == 0)
		return getcwd(cwd, sizeof cwd) ? printf("%s%s%s\n", cwd, separator, path) : -1;
#endif
#ifdef USES_CHDIR
	if (strcmp(action, "chdir") == 0)
		return chdir(path);
#endif
	return printf("%s%s?\n", action, separator);
}

int main(int argc, char **argv) {
	for (int i = 1; i + 1 < argc; i += 2)
		if (perform(argv[i], argv[i + 1]) < 0)
			printf("%s: %s\n", argv[i + 1], strerror(errno));
	return 0;
}

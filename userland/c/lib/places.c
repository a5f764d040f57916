/*
 * Where a path starts. That is nearly always the working directory, or the descriptor given. But a program that
 * has preopens may reach nothing else, so its paths start at the one whose name leads furthest along them.
 */
#include "internal.h"

#include <fcntl.h>
#include <stdlib.h>
#include <wasi/api.h>

#define FIRST_PREOPEN 3

static struct preopen {
	struct preopen *next;
	int fd;
	char name[];
} *preopens;

/* They come one after another, and must be found before the program can close a descriptor among them. */
__attribute__((constructor(101))) static void find_preopens(void) {
	__wasi_prestat_t about = {0};
	for (int fd = FIRST_PREOPEN; sys_fd_prestat_get(fd, &about) == 0; fd++) {
		if (about.tag != __WASI_PREOPENTYPE_DIR)
			continue;
		struct preopen *preopen = calloc(1, sizeof *preopen + about.u.dir.pr_name_len + 1);
		if (!preopen)
			abort();
		*preopen = (struct preopen){preopens, fd};
		sys_fd_prestat_dir_name(fd, preopen->name, about.u.dir.pr_name_len);
		preopens = preopen;
	}
}

/* Passes over slashes and ".". As for any WASI program, a relative path starts at the root. */
static const char *next_name(const char *path) {
	while (path[0] == '/' || (path[0] == '.' && (path[1] == '/' || path[1] == '\0')))
		path++;
	return path;
}

/* What is left of `path` beneath `directory`, or null if it is not there. */
static const char *beneath(const char *directory, const char *path) {
	for (;;) {
		directory = next_name(directory);
		path = next_name(path);
		size_t length = strcspn(directory, "/");
		if (length == 0)
			return path;
		if (strcspn(path, "/") != length || memcmp(directory, path, length) != 0)
			return NULL;
		directory += length;
		path += length;
	}
}

struct place __kwasi_locate(int dirfd, const char *path) {
	if (dirfd != AT_FDCWD && *path != '/')
		return (struct place){dirfd, path};

	struct place best = {KWASI_AT_FDCWD, NULL};
	for (const struct preopen *preopen = preopens; preopen && *path; preopen = preopen->next) {
		const char *rest = beneath(preopen->name, path);
		if (rest && (!best.path || rest > best.path))
			best = (struct place){preopen->fd, rest};
	}
	best.path = !best.path ? path : *best.path ? best.path : ".";
	return best;
}

/* Making and removing names, and the working directory. */
#include "internal.h"
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

LIBC int mkdirat(int dirfd, const char *path, mode_t mode) {
	return check(sys_mkdirat(AT(dirfd, path), mode));
}

LIBC int mkdir(const char *path, mode_t mode) { return mkdirat(AT_FDCWD, path, mode); }

LIBC int mknodat(int dirfd, const char *path, mode_t mode, dev_t device) {
	return check(sys_mknodat(AT(dirfd, path), mode, device));
}

LIBC int mknod(const char *path, mode_t mode, dev_t device) { return mknodat(AT_FDCWD, path, mode, device); }

LIBC int mkfifoat(int dirfd, const char *path, mode_t mode) { return mknodat(dirfd, path, mode | S_IFIFO, 0); }

LIBC int mkfifo(const char *path, mode_t mode) { return mkfifoat(AT_FDCWD, path, mode); }

LIBC int symlinkat(const char *target, int dirfd, const char *path) {
	return check(sys_symlinkat(PATH(target), AT(dirfd, path)));
}

LIBC int symlink(const char *target, const char *path) { return symlinkat(target, AT_FDCWD, path); }

LIBC ssize_t readlinkat(int dirfd, const char *path, char *buffer, size_t size) {
	uint32_t used;
	return counted(sys_readlinkat(AT(dirfd, path), buffer, size, &used), &used);
}

LIBC ssize_t readlink(const char *path, char *buffer, size_t size) {
	return readlinkat(AT_FDCWD, path, buffer, size);
}

LIBC int linkat(int from_fd, const char *from, int to_fd, const char *to, int flags) {
	return check(sys_linkat(AT(from_fd, from), AT(to_fd, to), __kwasi_at_flags(flags)));
}

LIBC int link(const char *from, const char *to) { return linkat(AT_FDCWD, from, AT_FDCWD, to, 0); }

LIBC int renameat(int from_fd, const char *from, int to_fd, const char *to) {
	return check(sys_renameat(AT(from_fd, from), AT(to_fd, to)));
}

LIBC int rename(const char *from, const char *to) { return renameat(AT_FDCWD, from, AT_FDCWD, to); }

LIBC int unlinkat(int dirfd, const char *path, int flags) {
	return check(sys_unlinkat(AT(dirfd, path), __kwasi_at_flags(flags)));
}

LIBC int unlink(const char *path) { return unlinkat(AT_FDCWD, path, 0); }

LIBC int rmdir(const char *path) { return unlinkat(AT_FDCWD, path, AT_REMOVEDIR); }

LIBC int remove(const char *path) {
	if (unlink(path) == 0)
		return 0;
	return errno == EISDIR ? rmdir(path) : -1;
}

LIBC int chdir(const char *path) { return check(sys_chdir(PATH(path))); }

LIBC int fchdir(int fd) { return check(sys_fchdir(fd)); }

LIBC int chroot(const char *path) { return check(sys_chroot(PATH(path))); }

/* With no buffer, it allocates one. */
LIBC char *getcwd(char *buffer, size_t size) {
	if (!buffer) {
		char path[PATH_MAX];
		return getcwd(path, sizeof path) ? strdup(path) : NULL;
	}
	uint32_t length;
	if (check(size == 0 ? EINVAL : sys_getcwd(buffer, size - 1, &length)))
		return NULL;
	buffer[length] = '\0';
	return buffer;
}

/* Making, copying, closing and locking descriptors. */
#include "internal.h"
#include <fcntl.h>
#include <stdarg.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* The argument after `last`, of a function that is declared with "...". */
#define OPTIONAL_ARGUMENT(last, is_there)                   \
	({                                                      \
		va_list rest;                                       \
		va_start(rest, last);                               \
		int argument = (is_there) ? va_arg(rest, int) : 0;  \
		va_end(rest);                                       \
		argument;                                           \
	})

/* Old programs write 0, 1 or 2 for the access mode, and leave O_RDONLY out. */
static int with_access_mode(int flags) {
	static const int TRADITIONAL[] = {O_RDONLY, O_WRONLY, O_RDWR, O_RDWR};
	const int TRADITIONAL_MASK = 3;
	if (flags & (O_RDWR | O_SEARCH))
		return flags;
	return (flags & ~TRADITIONAL_MASK) | TRADITIONAL[flags & TRADITIONAL_MASK];
}

static int open_file(int dirfd, const char *path, int flags, mode_t mode) {
	uint32_t fd;
	flags = __kwasi_open_flags(with_access_mode(flags));
	return counted(sys_openat(AT(dirfd, path), flags, mode, &fd), &fd);
}

LIBC int openat(int dirfd, const char *path, int flags, ...) {
	return open_file(dirfd, path, flags, OPTIONAL_ARGUMENT(flags, flags & O_CREAT));
}

LIBC int open(const char *path, int flags, ...) {
	return open_file(AT_FDCWD, path, flags, OPTIONAL_ARGUMENT(flags, flags & O_CREAT));
}

/* fopen and truncate call this. */
int __wasilibc_open_nomode(const char *path, int flags) { return open_file(AT_FDCWD, path, flags, DEFFILEMODE); }

LIBC int close(int fd) { return check(sys_close(fd)); }

LIBC int pipe2(int fds[2], int flags) { return check(sys_pipe2((uint64_t *)fds, __kwasi_open_flags(flags))); }

LIBC int pipe(int fds[2]) { return pipe2(fds, 0); }

LIBC int dup(int fd) { return fcntl(fd, F_DUPFD, 0); }

LIBC int dup3(int from, int to, int flags) {
	return check(sys_dup3(from, to, __kwasi_open_flags(flags))) ? -1 : to;
}

LIBC int dup2(int from, int to) {
	if (from == to)
		return fcntl(from, F_GETFD) < 0 ? -1 : to;
	return dup3(from, to, 0);
}

/* freopen calls this. */
int __wasilibc_fd_renumber(int from, int to) {
	if (from == to)
		return 0;
	return dup3(from, to, 0) < 0 ? -1 : close(from);
}

struct kernel_flock {
	int64_t start, length;
	int32_t pid;
	int16_t type, whence;
};

SAME_OFFSET(struct kernel_flock, length, KWASI_FlockField_Length);
SAME_OFFSET(struct kernel_flock, pid, KWASI_FlockField_Pid);
SAME_OFFSET(struct kernel_flock, type, KWASI_FlockField_Type);
SAME_OFFSET(struct kernel_flock, whence, KWASI_FlockField_Whence);

static int control(int fd, int command, int argument) {
	uint32_t result;
	return counted(sys_fcntl(fd, command, argument, &result), &result);
}

static int lock_range(int fd, int command, struct flock *lock) {
	struct kernel_flock range = {lock->l_start, lock->l_len, lock->l_pid, lock->l_type, lock->l_whence};
	if (control(fd, command, (intptr_t)&range) < 0)
		return -1;
	if (command == F_GETLK)
		*lock = (struct flock){range.type, range.whence, range.start, range.length, range.pid};
	return 0;
}

LIBC int fcntl(int fd, int command, ...) {
	int argument = OPTIONAL_ARGUMENT(command, command != F_GETFD && command != F_GETFL);
	if (command == F_GETLK || command == F_SETLK || command == F_SETLKW)
		return lock_range(fd, command, (struct flock *)argument);
	int result = control(fd, command, command == F_SETFL ? __kwasi_open_flags(argument) : argument);
	return command == F_GETFL && result >= 0 ? __kwasi_libc_open_flags(result) : result;
}

LIBC int lockf(int fd, int operation, off_t length) {
	struct flock lock = {.l_type = operation == F_ULOCK ? F_UNLCK : F_WRLCK, .l_whence = SEEK_CUR, .l_len = length};
	switch (operation) {
	case F_LOCK:
		return lock_range(fd, F_SETLKW, &lock);
	case F_TLOCK:
	case F_ULOCK:
		return lock_range(fd, F_SETLK, &lock);
	case F_TEST:
		if (lock_range(fd, F_GETLK, &lock) < 0)
			return -1;
		return lock.l_type == F_UNLCK ? 0 : fail(EACCES);
	default:
		return fail(EINVAL);
	}
}

LIBC int flock(int fd, int operation) { return check(sys_flock(fd, operation)); }

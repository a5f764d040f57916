/*
 * What the library's files share.
 *
 * It is linked ahead of wasi-libc, and replaces the part that talks to the system. The rest of wasi-libc,
 * such as stdio, then calls these functions in place of its own.
 */
#ifndef _KWASI_INTERNAL_H
#define _KWASI_INTERNAL_H

#define _GNU_SOURCE

#include <errno.h>
#include <kwasi/abi.h>
#include <kwasi/syscalls.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>

/* A public function. It is weak so that a program may define its own sleep() or popen(), as textbooks do. */
#define LIBC __attribute__((weak))

/* A path, as the two arguments that the kernel takes. */
#define PATH(path) (path), strlen(path)

/* Checks a structure against its layout in abi/. */
#define SAME_OFFSET(type, member, offset) _Static_assert(offsetof(type, member) == (offset), #member)
#define SAME_SIZE(type, size) _Static_assert(sizeof(type) == (size), #type)

#define SHELL "/bin/sh"
#define EXIT_NOT_FOUND 127

#define WASM_PAGE_SIZE 65536u
#define NANOSECONDS_PER_SECOND 1000000000LL
#define NANOSECONDS_PER_MICROSECOND 1000

static inline int fail(int error) {
	errno = error;
	return -1;
}

/* Turns the kernel's result into C's. */
static inline int check(int error) { return error ? fail(error) : 0; }

/* The same for a call that has stored a number. */
static inline int counted(int error, const uint32_t *number) { return error ? fail(error) : (int)*number; }

static inline size_t pages_for(size_t length) { return length / WASM_PAGE_SIZE + (length % WASM_PAGE_SIZE != 0); }

static inline int64_t from_timespec(struct timespec time) {
	return time.tv_sec * NANOSECONDS_PER_SECOND + time.tv_nsec;
}

static inline struct timespec to_timespec(int64_t nanoseconds) {
	int64_t seconds = nanoseconds / NANOSECONDS_PER_SECOND - (nanoseconds % NANOSECONDS_PER_SECOND < 0);
	return (struct timespec){seconds, nanoseconds - seconds * NANOSECONDS_PER_SECOND};
}

static inline int64_t from_timeval(struct timeval time) {
	return time.tv_sec * NANOSECONDS_PER_SECOND + time.tv_usec * NANOSECONDS_PER_MICROSECOND;
}

static inline struct timeval to_timeval(int64_t nanoseconds) {
	struct timespec time = to_timespec(nanoseconds);
	return (struct timeval){time.tv_sec, time.tv_nsec / NANOSECONDS_PER_MICROSECOND};
}

/* flags.c: from wasi-libc's values to the kernel's, and back. */
int __kwasi_open_flags(int flags);
int __kwasi_libc_open_flags(int flags);
int __kwasi_at_flags(int flags);

/* places.c: the descriptor that a path starts at, and the rest of the path. */
struct place {
	int fd;
	const char *path;
};
__attribute__((pure)) struct place __kwasi_locate(int dirfd, const char *path);

/* A descriptor and a path, as the three arguments that the kernel takes. */
#define AT(dirfd, name) __kwasi_locate(dirfd, name).fd, PATH(__kwasi_locate(dirfd, name).path)

/* signal.c: what setitimer sets the alarm to each time that it goes off. */
extern int64_t __kwasi_alarm_interval;

/* arguments.c: a new array of the program's arguments, or null if there is not the memory. */
char **__kwasi_arguments(uint32_t *count);

#endif

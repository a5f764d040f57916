/* One program with many cases: `cases NAME` runs one, in an empty directory, and prints what it sees. */
#define _GNU_SOURCE

#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <grp.h>
#include <limits.h>
#include <poll.h>
#include <pwd.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/time.h>
#include <sys/times.h>
#include <sys/types.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>
#include <utime.h>

void add_case(const char *name, void (*run)(void));

#define CASE(name)                                                            \
	static void name(void);                                                   \
	__attribute__((constructor)) static void add_##name(void) { add_case(#name, name); } \
	static void name(void)

/* Prints an expression and its value, and the name of errno if that is -1. */
#define SHOW(expression) show(#expression, (long long)(expression))
void show(const char *expression, long long value);

/* Runs `statements` in a child, which then exits. Its value is the child's pid. */
#define CHILD(...)            \
	({                        \
		fflush(stdout);       \
		pid_t child = fork(); \
		if (child == 0) {     \
			__VA_ARGS__;      \
			exit(0);          \
		}                     \
		child;                \
	})

/* Waits for a child, and prints how it ended or stopped. */
void report(pid_t child);
void show_status(int status);

void write_file(const char *path, const char *text);
void show_file(const char *path);
/* Prints what can be read from a descriptor, up to its end. */
void show_rest(int fd);
void catch_signal(int number, void (*handler)(int), int flags);
/* The path of this program. */
extern const char *self;

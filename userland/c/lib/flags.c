/* wasi-libc's flags and the kernel's have different values. */
#include "internal.h"
#include <fcntl.h>

struct flag {
	int libc, kernel;
};

#define FLAG(name) {name, KWASI_##name}

static const struct flag OPEN_FLAGS[] = {
    FLAG(O_RDONLY), FLAG(O_WRONLY), FLAG(O_SEARCH),    FLAG(O_NONBLOCK), FLAG(O_APPEND),
    FLAG(O_SYNC),   FLAG(O_DSYNC),  FLAG(O_RSYNC),     FLAG(O_NOFOLLOW), FLAG(O_CREAT),
    FLAG(O_TRUNC),  FLAG(O_EXCL),   FLAG(O_DIRECTORY), FLAG(O_CLOEXEC),  FLAG(O_NOCTTY),
    {0},
};

static const struct flag AT_FLAGS[] = {
    FLAG(AT_EACCESS), FLAG(AT_SYMLINK_NOFOLLOW), FLAG(AT_SYMLINK_FOLLOW), FLAG(AT_REMOVEDIR), {0},
};

static int to_kernel(const struct flag *table, int flags) {
	int translated = 0;
	for (; table->libc; table++)
		if (flags & table->libc)
			translated |= table->kernel;
	return translated;
}

int __kwasi_open_flags(int flags) { return to_kernel(OPEN_FLAGS, flags); }

int __kwasi_libc_open_flags(int flags) {
	int translated = 0;
	for (const struct flag *flag = OPEN_FLAGS; flag->libc; flag++)
		if (flags & flag->kernel)
			translated |= flag->libc;
	return translated;
}

int __kwasi_at_flags(int flags) { return to_kernel(AT_FLAGS, flags); }

/* Limits and priorities, and what the system says of itself. */
#include "internal.h"
#include <fcntl.h>
#include <limits.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

_Static_assert(RLIMIT_FSIZE == KWASI_Resource_FileSize && RLIMIT_NOFILE == KWASI_Resource_Descriptors, "resources");

LIBC int getrlimit(int resource, struct rlimit *limit) {
	int error = sys_getrlimit(resource, 0, &limit->rlim_cur);
	return check(error ? error : sys_getrlimit(resource, 1, &limit->rlim_max));
}

LIBC int setrlimit(int resource, const struct rlimit *limit) {
	return check(sys_setrlimit(resource, limit->rlim_cur, limit->rlim_max));
}

LIBC int getdtablesize(void) {
	struct rlimit limit;
	getrlimit(RLIMIT_NOFILE, &limit);
	return limit.rlim_cur;
}

LIBC int getpriority(int which, id_t pid) {
	uint32_t value;
	return counted(which == PRIO_PROCESS ? sys_getpriority(pid, &value) : EINVAL, &value);
}

LIBC int setpriority(int which, id_t pid, int value) {
	return check(which == PRIO_PROCESS ? sys_setpriority(pid, value) : EINVAL);
}

LIBC int nice(int increment) {
	if (setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + increment) < 0)
		return fail(EPERM);
	return getpriority(PRIO_PROCESS, 0);
}

long __real_sysconf(int);

/* The linker puts this before wasi-libc's sysconf, which knows nothing of processes. */
long __wrap_sysconf(int name) {
	switch (name) {
	case _SC_ARG_MAX:
		return ARG_MAX;
	case _SC_NGROUPS_MAX:
		return NGROUPS_MAX;
	case _SC_OPEN_MAX:
		return getdtablesize();
	case _SC_JOB_CONTROL:
	case _SC_SAVED_IDS:
		return 1;
	default:
		return __real_sysconf(name);
	}
}

/* gethostname is built on this. */
LIBC int uname(struct utsname *system) {
	*system = (struct utsname){
	    .sysname = "kwasi", .release = KWASI_VERSION, .version = "kwasi_v1", .machine = "wasm32"};
	int fd = open("/etc/hostname", O_RDONLY | O_CLOEXEC);
	if (fd >= 0) {
		read(fd, system->nodename, sizeof system->nodename - 1);
		system->nodename[strcspn(system->nodename, "\r\n")] = '\0';
		close(fd);
	}
	return 0;
}

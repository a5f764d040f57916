/* Making processes, waiting for them, and their groups and sessions. */
#include "internal.h"
#include <sys/wait.h>
#include <unistd.h>

_Static_assert(WIFSTOPPED(KWASI_STATUS_STOPPED) && WIFCONTINUED(KWASI_STATUS_CONTINUED), "wait status");
_Static_assert(WEXITSTATUS(1 << KWASI_STATUS_CODE_SHIFT) == 1 && WTERMSIG(-1) == KWASI_STATUS_SIGNAL_MASK, "wait status");

LIBC pid_t fork(void) {
	uint32_t child;
	pid_t result = counted(sys_fork(&child), &child);
	if (result == 0)
		__kwasi_alarm_interval = 0;
	return result;
}

/* POSIX lets it be fork. */
LIBC pid_t vfork(void) { return fork(); }

LIBC pid_t waitpid(pid_t pid, int *status, int options) {
	uint32_t report, child;
	pid_t result = counted(sys_waitpid(pid, options, &report, &child), &child);
	if (result > 0 && status)
		*status = report;
	return result;
}

LIBC pid_t wait(int *status) { return waitpid(WAIT_ANY, status, 0); }

/* The child's time is what reaping it adds to the total of all children. */
LIBC pid_t wait4(pid_t pid, int *status, int options, struct rusage *usage) {
	uint64_t before, after;
	sys_getrusage(1, &before);
	pid_t result = waitpid(pid, status, options);
	sys_getrusage(1, &after);
	if (result > 0 && usage)
		*usage = (struct rusage){.ru_utime = to_timeval(after - before)};
	return result;
}

LIBC pid_t wait3(int *status, int options, struct rusage *usage) {
	return wait4(WAIT_ANY, status, options, usage);
}

LIBC pid_t getpgid(pid_t pid) {
	uint32_t group;
	return counted(sys_getpgid(pid, &group), &group);
}

LIBC pid_t getpgrp(void) { return getpgid(0); }

LIBC int setpgid(pid_t pid, pid_t group) { return check(sys_setpgid(pid, group)); }

LIBC int setpgrp(void) { return setpgid(0, 0); }

LIBC pid_t getsid(pid_t pid) {
	uint32_t session;
	return counted(sys_getsid(pid, &session), &session);
}

LIBC pid_t setsid(void) { return check(sys_setsid()) ? -1 : getpid(); }

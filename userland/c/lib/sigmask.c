/* Sending signals, blocking them, and waiting for them. */
#include "internal.h"
#include <setjmp.h>
#include <signal.h>
#include <unistd.h>

LIBC int kill(pid_t pid, int number) { return check(sys_kill(pid, number)); }

LIBC int killpg(pid_t group, int number) { return group < 0 ? fail(EINVAL) : kill(-group, number); }

LIBC int raise(int number) { return kill(getpid(), number); }

/* 0 if there is no such signal. */
static sigset_t bit_of(int number) { return number > 0 && number < NSIG ? 1u << number : 0; }

LIBC int sigemptyset(sigset_t *set) {
	*set = 0;
	return 0;
}

LIBC int sigfillset(sigset_t *set) {
	*set = ~1u;
	return 0;
}

LIBC int sigaddset(sigset_t *set, int number) {
	*set |= bit_of(number);
	return bit_of(number) ? 0 : fail(EINVAL);
}

LIBC int sigdelset(sigset_t *set, int number) {
	*set &= ~bit_of(number);
	return bit_of(number) ? 0 : fail(EINVAL);
}

LIBC int sigismember(const sigset_t *set, int number) {
	return bit_of(number) ? (*set & bit_of(number)) != 0 : fail(EINVAL);
}

LIBC int sigprocmask(int how, const sigset_t *set, sigset_t *previous) {
	sigset_t unwanted;
	return check(sys_sigprocmask(set ? how : SIG_BLOCK, set ? *set : 0, previous ? previous : &unwanted));
}

LIBC int sigpending(sigset_t *set) { return check(sys_sigpending(set)); }

LIBC int sigsuspend(const sigset_t *mask) { return check(sys_sigsuspend(*mask)); }

static sigset_t blocked(void) {
	sigset_t mask;
	sigprocmask(SIG_BLOCK, NULL, &mask);
	return mask;
}

LIBC int pause(void) { return check(sys_sigsuspend(blocked())); }

static volatile int awaited;

static void note_arrival(int number) { awaited = number; }

/* Catches the signals for as long as it waits. The caller has blocked them. */
LIBC int sigwait(const sigset_t *set, int *result) {
	struct sigaction note = {.sa_handler = note_arrival, .sa_mask = *set}, usual[NSIG];
	for (int number = 1; number < NSIG; number++)
		sigaction(number, *set & bit_of(number) ? &note : NULL, &usual[number]);
	for (awaited = 0; !awaited;)
		sys_sigsuspend(blocked() & ~*set);
	for (int number = 1; number < NSIG; number++)
		if (*set & bit_of(number))
			sigaction(number, &usual[number], NULL);
	*result = awaited;
	return 0;
}

struct __jmp_buf_tag *__kwasi_save_mask(jmp_buf env, int wanted) {
	env->__fl = wanted;
	if (wanted)
		env->__ss[0] = blocked();
	return env;
}

LIBC void siglongjmp(sigjmp_buf env, int value) {
	if (env->__fl)
		sigprocmask(SIG_SETMASK, &(sigset_t){env->__ss[0]}, NULL);
	longjmp(env, value);
}

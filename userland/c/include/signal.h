/* Signals. A handler runs when a system call returns, or at a tick of the preemption counter. */
#ifndef _SIGNAL_H
#define _SIGNAL_H

#include <__typedef_sigset_t.h>
#include <kwasi/constants/signal.h>
#include <kwasi/decls.h>
#include <sys/types.h>

#define SIGIOT SIGABRT
#define SIGCLD SIGCHLD
#define SIGPOLL SIGIO
#define _NSIG NSIG

/* The kernel keeps this flag for the library, and has no use for it. */
#define SA_SIGINFO 0x10000

typedef int sig_atomic_t;
typedef void (*sig_t)(int);
#ifdef _GNU_SOURCE
typedef sig_t sighandler_t;
#endif

/* A function pointer is an index into a table, so 1 is a real function. */
#define SIG_DFL ((sig_t)0)
#define SIG_ERR ((sig_t)-1)
#define SIG_IGN ((sig_t)-2)

/* The kernel does not record where a signal came from, so all but si_signo are zero. */
typedef struct {
	int si_signo, si_errno, si_code;
	pid_t si_pid;
	uid_t si_uid;
	int si_status;
	void *si_addr;
} siginfo_t;

struct sigaction {
	__extension__ union {
		void (*sa_handler)(int);
		void (*sa_sigaction)(int, siginfo_t *, void *);
	};
	sigset_t sa_mask;
	int sa_flags;
};

__BEGIN_DECLS

int kill(pid_t, int);
int killpg(pid_t, int);
int raise(int);

sig_t signal(int, sig_t);
int sigaction(int, const struct sigaction *, struct sigaction *);
int siginterrupt(int, int);

int sigprocmask(int, const sigset_t *, sigset_t *);
int sigpending(sigset_t *);
int sigsuspend(const sigset_t *);
int sigwait(const sigset_t *, int *);

int sigemptyset(sigset_t *);
int sigfillset(sigset_t *);
int sigaddset(sigset_t *, int);
int sigdelset(sigset_t *, int);
int sigismember(const sigset_t *, int);

void psignal(int, const char *);

sig_t __kwasi_signal_without_parameter(int, void (*)(void));

__END_DECLS

#ifndef __cplusplus
/* Many a handler is written `void handler()`. Wasm traps if it is then called with an argument. */
__OVERLOAD sig_t signal(int __number, void (*__handler)(void)) {
	return __kwasi_signal_without_parameter(__number, __handler);
}
#endif

#endif

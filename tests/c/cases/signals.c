#include "cases.h"

static volatile sig_atomic_t arrived;

static void count(int number) { arrived += number; }

static sigset_t only(int number) {
	sigset_t set;
	sigemptyset(&set);
	sigaddset(&set, number);
	return set;
}

static int is_blocked(int number) {
	sigset_t mask;
	sigprocmask(SIG_BLOCK, NULL, &mask);
	return sigismember(&mask, number);
}

/* SIGALRM, every 20 ms: however slow the machine is, one of them finds the program waiting. */
static void tick(void) { setitimer(ITIMER_REAL, &(struct itimerval){{0, 20000}, {0, 20000}}, NULL); }

CASE(a_handler_has_run_when_kill_returns) {
	SHOW(signal(SIGUSR1, count) == SIG_DFL);
	kill(getpid(), SIGUSR1);
	SHOW(arrived);
	raise(SIGUSR1);
	SHOW(arrived);
	SHOW(signal(SIGUSR1, SIG_IGN) == count);
	raise(SIGUSR1);
	SHOW(signal(SIGUSR1, SIG_DFL) == SIG_IGN);
	report(CHILD(raise(SIGUSR1)));
	SHOW(signal(SIGKILL, count) == SIG_ERR ? -1 : 0);
	SHOW(sigaction(0, NULL, NULL));
	puts(strsignal(SIGINT));
}

static void without_parameter() { arrived = 1; }

CASE(a_handler_may_be_declared_with_no_parameter) {
	signal(SIGUSR1, without_parameter);
	raise(SIGUSR1);
	SHOW(arrived);
}

CASE(a_blocked_signal_stays_pending) {
	sigset_t set = only(SIGUSR2), pending;
	signal(SIGUSR2, count);
	sigprocmask(SIG_BLOCK, &set, NULL);
	raise(SIGUSR2);
	raise(SIGUSR2);
	sigpending(&pending);
	SHOW(sigismember(&pending, SIGUSR2));
	SHOW(arrived);
	sigprocmask(SIG_UNBLOCK, &set, NULL);
	SHOW(arrived);
}

static void inspect(int number, siginfo_t *info, void *context) {
	(void)context;
	printf("%d %d, blocked: %d %d\n", number, info->si_signo, is_blocked(SIGUSR1), is_blocked(SIGUSR2));
}

CASE(sigaction_honours_its_mask_and_its_flags) {
	struct sigaction action = {.sa_sigaction = inspect, .sa_mask = only(SIGUSR2), .sa_flags = SA_SIGINFO}, old;
	sigaction(SIGUSR1, &action, NULL);
	raise(SIGUSR1);
	SHOW(is_blocked(SIGUSR1) + is_blocked(SIGUSR2));
	action.sa_flags |= SA_NODEFER | SA_RESETHAND;
	sigaction(SIGUSR1, &action, &old);
	SHOW(old.sa_sigaction == inspect && old.sa_flags & SA_SIGINFO && sigismember(&old.sa_mask, SIGUSR2));
	raise(SIGUSR1);
	sigaction(SIGUSR1, NULL, &old);
	SHOW(old.sa_handler == SIG_DFL);
}

CASE(a_signal_interrupts_whatever_waits) {
	int ends[2];
	char byte;
	pipe(ends);
	pid_t child = CHILD(for (;;) pause());
	catch_signal(SIGALRM, count, 0);
	tick();
	struct timespec left = {100, 0};
	fd_set readable;
	FD_ZERO(&readable);
	FD_SET(ends[0], &readable);
	SHOW(pause());
	SHOW(read(ends[0], &byte, 1));
	SHOW(wait(NULL));
	SHOW(poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, -1));
	SHOW(select(ends[0] + 1, &readable, NULL, NULL, NULL));
	SHOW(nanosleep(&left, &left));
	SHOW(left.tv_sec > 50 && left.tv_sec <= 100);
	SHOW(sleep(100) > 50);
	alarm(0);
	kill(child, SIGKILL);
}

static int feed;

static void feed_on_the_third(int number) {
	(void)number;
	if (++arrived == 3)
		write(feed, "line\n", 5);
}

CASE(a_read_restarts_under_SA_RESTART) {
	int ends[2];
	char line[16];
	pipe(ends);
	feed = ends[1];
	catch_signal(SIGALRM, feed_on_the_third, SA_RESTART);
	tick();
	fputs(fgets(line, sizeof line, fdopen(ends[0], "r")), stdout);
	alarm(0);
}

CASE(alarm_returns_what_was_left_and_kills_by_default) {
	SHOW(alarm(1000));
	struct itimerval timer;
	getitimer(ITIMER_REAL, &timer);
	SHOW(timer.it_value.tv_sec > 900);
	report(CHILD(SHOW(alarm(0))));
	SHOW(alarm(0) > 900);
	report(CHILD(tick(); for (volatile int n = 0;; n++);));
}

__attribute__((noinline)) static int spin_in_a_leaf(void) {
	volatile int kept[8] = {1, 2, 3, 4, 5, 6, 7, 8}, total = 0;
	while (arrived < 3 * SIGALRM)
		continue;
	for (int i = 0; i < 8; i++)
		total += kept[i];
	return total;
}

static void scribble_and_count(int number) {
	char scratch[512];
	snprintf(scratch, sizeof scratch, "%500d", number);
	errno = EBADF;
	count(atoi(scratch));
}

CASE(a_handler_runs_in_a_loop_that_makes_no_call) {
	signal(SIGALRM, scribble_and_count);
	tick();
	SHOW(spin_in_a_leaf());
	alarm(0);
}

CASE(sigsuspend_and_sigwait_wait_without_a_race) {
	sigset_t set = only(SIGUSR1), none;
	sigemptyset(&none);
	signal(SIGUSR1, count);
	sigprocmask(SIG_BLOCK, &set, NULL);
	CHILD(kill(getppid(), SIGUSR1));
	SHOW(sigsuspend(&none));
	SHOW(is_blocked(SIGUSR1));
	CHILD(kill(getppid(), SIGUSR1));
	int number;
	SHOW(sigwait(&set, &number));
	SHOW(number);
	SHOW(arrived);
}

static void reap(int number) {
	(void)number;
	while (waitpid(-1, NULL, WNOHANG) > 0)
		arrived++;
}

CASE(a_SIGCHLD_handler_reaps_every_child) {
	signal(SIGCHLD, reap);
	for (int i = 0; i < 5; i++)
		CHILD();
	while (arrived < 5)
		continue;
	SHOW(wait(NULL));
}

CASE(writing_to_a_closed_pipe_raises_SIGPIPE) {
	int ends[2];
	pipe(ends);
	close(ends[0]);
	report(CHILD(signal(SIGPIPE, SIG_DFL); write(ends[1], "x", 1)));
	signal(SIGPIPE, SIG_IGN);
	SHOW(write(ends[1], "x", 1));
}

static sigjmp_buf back;

static void jump(int number) { siglongjmp(back, number); }

CASE(siglongjmp_leaves_a_handler_and_restores_the_mask) {
	signal(SIGALRM, jump);
	for (volatile int save = 1; save >= 0; save--) {
		if (sigsetjmp(back, save) == 0) {
			setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {0, 10000}}, NULL);
			for (;;)
				pause();
		}
		SHOW(is_blocked(SIGALRM));
	}
}

CASE(longjmp_works_on_both_sides_of_a_fork) {
	static jmp_buf start;
	switch (setjmp(start)) {
	case 0:
		longjmp(start, fork() == 0 ? 1 : 2);
	case 1:
		puts("the child is back");
		exit(0);
	default:
		wait(NULL);
		usleep(1000);
		puts("the parent is back");
	}
}

static void say_and_exit(int number) { _exit(number); }

CASE(abort_and_a_null_pointer_raise_their_signals) {
	int *volatile null = NULL;
	report(CHILD(abort()));
	report(CHILD(signal(SIGABRT, say_and_exit); abort()));
	report(CHILD(*null = 1));
	report(CHILD(signal(SIGSEGV, say_and_exit); *null = 1));
}

static int recurse(volatile int depth) { return depth < 0 ? 0 : getpid() + recurse(depth + 1); }

CASE(endless_recursion_ends_only_its_own_process) { report(CHILD(recurse(0))); }

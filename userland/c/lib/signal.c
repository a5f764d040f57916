/*
 * Catching signals.
 *
 * The kernel cannot call into a program. When a caught signal is due it marks the result of the next system
 * call, and the wrapper around that call runs the handlers. A program that makes no calls still passes the
 * ticks of the preemption counter, and those call kwasi_interrupt.
 */
#include "internal.h"
#include <signal.h>

struct kernel_action {
	int32_t disposition, flags;
	sigset_t mask;
};

SAME_OFFSET(struct kernel_action, flags, KWASI_SigactionField_Flags);
SAME_OFFSET(struct kernel_action, mask, KWASI_SigactionField_Mask);
SAME_SIZE(struct kernel_action, KWASI_SigactionField_SIZEOF);

/* The last action that caught each signal. The kernel knows whether it still does. */
static struct sigaction caught[NSIG];
/* The last handler of each that was declared with no parameter. */
static void (*without_parameter[NSIG])(void);

int64_t __kwasi_alarm_interval;

static void call_handler(int number) {
	const struct sigaction *action = &caught[number];
	if (action->sa_flags & SA_SIGINFO)
		action->sa_sigaction(number, &(siginfo_t){.si_signo = number}, NULL);
	else if (action->sa_handler == (sig_t)without_parameter[number])
		without_parameter[number]();
	else
		action->sa_handler(number);
}

/* If the timer is still running, the signal came from somebody's kill. */
static void restart_timer(void) {
	uint64_t left;
	__sys_alarm(__kwasi_alarm_interval, &left);
	if (left)
		__sys_alarm(left, &left);
}

void __kwasi_run_handlers(void) {
	int saved_errno = errno;
	uint32_t number, mask;
	while ((__sys_sigtake(&number, &mask) & ~KWASI_SIGNALS_PENDING) == 0) {
		if (number == SIGALRM && __kwasi_alarm_interval)
			restart_timer();
		call_handler(number);
		__sys_sigprocmask(SIG_SETMASK, mask, &mask);
	}
	errno = saved_errno;
}

/* A function that calls no other may keep its variables this far below the stack pointer. */
#define RED_ZONE_SIZE 128

__attribute__((export_name("kwasi_interrupt"))) void __kwasi_interrupt(void) {
	char red_zone[RED_ZONE_SIZE];
	void (*volatile run_in_a_frame_below)(void) = __kwasi_run_handlers;
	__asm__ volatile("" : : "r"(red_zone));
	run_in_a_frame_below();
}

static int is_signal(int number) { return number > 0 && number < NSIG; }

static int disposition_of(sig_t handler) {
	if (handler == SIG_DFL)
		return KWASI_Disposition_Default;
	return handler == SIG_IGN ? KWASI_Disposition_Ignore : KWASI_Disposition_Catch;
}

LIBC int sigaction(int number, const struct sigaction *action, struct sigaction *previous) {
	if (!is_signal(number))
		return fail(EINVAL);
	sig_t last_handler = caught[number].sa_handler;
	struct kernel_action new, old = {0};
	if (action) {
		new = (struct kernel_action){disposition_of(action->sa_handler), action->sa_flags, action->sa_mask};
		// The handler may have to run the moment that the kernel hears of it.
		if (new.disposition == KWASI_Disposition_Catch)
			caught[number] = *action;
	}
	if (check(sys_sigaction(number, action ? &new : NULL, &old)))
		return -1;
	sig_t uncaught = old.disposition == KWASI_Disposition_Ignore ? SIG_IGN : SIG_DFL;
	sig_t handler = old.disposition == KWASI_Disposition_Catch ? last_handler : uncaught;
	if (previous)
		*previous = (struct sigaction){.sa_handler = handler, .sa_mask = old.mask, .sa_flags = old.flags};
	return 0;
}

/* As in BSD and Linux, the handler stays in place, and interrupted calls restart. */
LIBC sig_t signal(int number, sig_t handler) {
	struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART}, previous;
	return sigaction(number, &action, &previous) < 0 ? SIG_ERR : previous.sa_handler;
}

sig_t __kwasi_signal_without_parameter(int number, void (*handler)(void)) {
	if (is_signal(number))
		without_parameter[number] = handler;
	return signal(number, (sig_t)handler);
}

LIBC int siginterrupt(int number, int interrupts) {
	struct sigaction action;
	if (sigaction(number, NULL, &action) < 0)
		return -1;
	action.sa_flags = interrupts ? action.sa_flags & ~SA_RESTART : action.sa_flags | SA_RESTART;
	return sigaction(number, &action, NULL);
}

/* Sleeping, the alarm, and processor time. */
#include "internal.h"
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/times.h>
#include <unistd.h>
#include <wasi/api.h>

/* What a clockid_t points to in wasi-libc. */
struct __clockid {
	__wasi_clockid_t id;
};

const struct __clockid _CLOCK_PROCESS_CPUTIME_ID = {__WASI_CLOCKID_PROCESS_CPUTIME_ID};

/* The unit of times(), which sysconf(_SC_CLK_TCK) gives. */
#define TICKS_PER_SECOND 100
/* A longer sleep would overflow, and is as good as for ever. */
#define SLEEP_SECONDS_MAX (INT64_MAX / NANOSECONDS_PER_SECOND - 1)

static int64_t read_clock(clockid_t clock) {
	uint64_t now;
	sys_clock_time_get(clock->id, 1, &now);
	return now;
}

/* wasi-libc's does not tell of an interruption. C11's thrd_sleep uses this name. */
int __clock_nanosleep(clockid_t clock, int flags, const struct timespec *wanted, struct timespec *left) {
	if (wanted->tv_sec < 0 || wanted->tv_nsec < 0 || wanted->tv_nsec >= NANOSECONDS_PER_SECOND)
		return EINVAL;
	int64_t timeout = wanted->tv_sec > SLEEP_SECONDS_MAX ? INT64_MAX : from_timespec(*wanted);
	int is_absolute = flags & TIMER_ABSTIME;
	__wasi_subscription_t timer = {
	    .u.tag = __WASI_EVENTTYPE_CLOCK,
	    .u.u.clock = {clock->id, timeout, 0, is_absolute ? __WASI_SUBCLOCKFLAGS_SUBSCRIPTION_CLOCK_ABSTIME : 0},
	};
	__wasi_event_t event = {0};
	uint32_t count;
	int64_t start = left ? read_clock(CLOCK_MONOTONIC) : 0;
	int error = sys_poll_oneoff(&timer, &event, 1, &count);
	if (error == EINTR && left && !is_absolute) {
		int64_t slept = read_clock(CLOCK_MONOTONIC) - start;
		*left = to_timespec(slept < timeout ? timeout - slept : 0);
	}
	return error ? error : event.error;
}

LIBC int clock_nanosleep(clockid_t clock, int flags, const struct timespec *wanted, struct timespec *left) {
	return __clock_nanosleep(clock, flags, wanted, left);
}

static unsigned nearest_second(int64_t nanoseconds) {
	return (nanoseconds + NANOSECONDS_PER_SECOND / 2) / NANOSECONDS_PER_SECOND;
}

LIBC unsigned sleep(unsigned seconds) {
	struct timespec left = {seconds, 0};
	return nanosleep(&left, &left) == 0 ? 0 : nearest_second(from_timespec(left));
}

/* Returns what was left of the last one. */
static int64_t set_alarm(int64_t nanoseconds, int64_t interval) {
	uint64_t left;
	__kwasi_alarm_interval = nanoseconds ? interval : 0;
	sys_alarm(nanoseconds, &left);
	return left;
}

/* A result of 0 means that there was no alarm, so one that was nearly due gives 1. */
LIBC unsigned alarm(unsigned seconds) {
	int64_t left = set_alarm(seconds * NANOSECONDS_PER_SECOND, 0);
	return left > 0 && left < NANOSECONDS_PER_SECOND ? 1 : nearest_second(left);
}

LIBC int setitimer(int which, const struct itimerval *timer, struct itimerval *previous) {
	int64_t first = from_timeval(timer->it_value), interval = from_timeval(timer->it_interval);
	if (which != ITIMER_REAL || first < 0 || interval < 0)
		return fail(EINVAL);
	int64_t old_interval = __kwasi_alarm_interval;
	int64_t left = set_alarm(first, interval);
	if (previous)
		*previous = (struct itimerval){to_timeval(old_interval), to_timeval(left)};
	return 0;
}

/* The kernel tells what is left only when the alarm is replaced, so this puts it back. */
LIBC int getitimer(int which, struct itimerval *timer) {
	if (which != ITIMER_REAL)
		return fail(EINVAL);
	int64_t interval = __kwasi_alarm_interval;
	int64_t left = set_alarm(0, 0);
	set_alarm(left, interval);
	*timer = (struct itimerval){to_timeval(interval), to_timeval(left)};
	return 0;
}

static int64_t processor_time(int who) {
	uint64_t used;
	sys_getrusage(who == RUSAGE_CHILDREN, &used);
	return used;
}

LIBC clock_t clock(void) { return processor_time(RUSAGE_SELF) / (NANOSECONDS_PER_SECOND / CLOCKS_PER_SEC); }

LIBC clock_t times(struct tms *used) {
	const int64_t TICK = NANOSECONDS_PER_SECOND / TICKS_PER_SECOND;
	if (used)
		*used = (struct tms){.tms_utime = processor_time(RUSAGE_SELF) / TICK,
		                     .tms_cutime = processor_time(RUSAGE_CHILDREN) / TICK};
	return read_clock(CLOCK_MONOTONIC) / TICK;
}

LIBC int getrusage(int who, struct rusage *usage) {
	if (who != RUSAGE_SELF && who != RUSAGE_CHILDREN)
		return fail(EINVAL);
	*usage = (struct rusage){.ru_utime = to_timeval(processor_time(who))};
	return 0;
}

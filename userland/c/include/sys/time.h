#include_next <sys/time.h>

#ifndef _KWASI_SYS_TIME_H
#define _KWASI_SYS_TIME_H

#include <kwasi/decls.h>

/* The only timer. It is the one that alarm() sets. */
#define ITIMER_REAL 0

struct itimerval {
	struct timeval it_interval, it_value;
};

__BEGIN_DECLS
int getitimer(int, struct itimerval *);
int setitimer(int, const struct itimerval *, struct itimerval *);
__END_DECLS

#endif

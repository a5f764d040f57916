/* Limits, priorities and processor time. */
#ifndef _SYS_RESOURCE_H
#define _SYS_RESOURCE_H

#include <kwasi/decls.h>
#include <sys/time.h>
#include <sys/types.h>

typedef unsigned long long rlim_t;

struct rlimit {
	rlim_t rlim_cur, rlim_max;
};

#define RLIM_INFINITY (~0ULL)
#define RLIMIT_FSIZE 0
#define RLIMIT_NOFILE 1

/* The kernel does not count its own time apart, so ru_stime is zero. */
struct rusage {
	struct timeval ru_utime, ru_stime;
};

#define RUSAGE_SELF 0
#define RUSAGE_CHILDREN (-1)

#define PRIO_PROCESS 0

__BEGIN_DECLS
int getrlimit(int, struct rlimit *);
int setrlimit(int, const struct rlimit *);
int getrusage(int, struct rusage *);
int getpriority(int, id_t);
int setpriority(int, id_t, int);
__END_DECLS

#endif

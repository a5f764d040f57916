/* Waiting for children. */
#ifndef _SYS_WAIT_H
#define _SYS_WAIT_H

#include <kwasi/decls.h>
#include <kwasi/status.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/types.h>

#define WAIT_ANY (-1)

__BEGIN_DECLS
pid_t wait(int *);
pid_t waitpid(pid_t, int *, int);
pid_t wait3(int *, int, struct rusage *);
pid_t wait4(pid_t, int *, int, struct rusage *);
__END_DECLS

#endif

/* Taking a wait status apart. Both <sys/wait.h> and <stdlib.h> have these. */
#ifndef _KWASI_STATUS_H
#define _KWASI_STATUS_H

#include <kwasi/constants/wait.h>

#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WEXITSTATUS(status) (((status) >> 8) & 0xff)
/* The low bits are neither 0, as after an exit, nor 0x7f, as after a stop. */
#define WIFSIGNALED(status) (((WTERMSIG(status) + 1) & 0x7f) > 1)
#define WTERMSIG(status) ((status) & 0x7f)
#define WCOREDUMP(status) ((status) & 0x80)
#define WIFSTOPPED(status) (((status) & 0xff) == 0x7f)
#define WSTOPSIG(status) WEXITSTATUS(status)
#define WIFCONTINUED(status) ((status) == 0xffff)

#endif

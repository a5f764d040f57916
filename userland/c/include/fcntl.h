/* The O_* and AT_* values stay wasi-libc's, which its compiled code uses. open() translates them. */
#include_next <fcntl.h>

#ifndef _KWASI_FCNTL_H
#define _KWASI_FCNTL_H

#include <kwasi/constants/fcntl.h>

/* wasi-libc defines these as 0. */
#undef O_CLOEXEC
#undef O_NOCTTY
#undef AT_EACCESS
#define O_CLOEXEC 0x10000
#define O_NOCTTY 0x20000
#define AT_EACCESS 0x8

#define O_NDELAY O_NONBLOCK
#define O_FSYNC O_SYNC

#endif

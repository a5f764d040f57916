#include_next <sys/stat.h>

#ifndef _KWASI_SYS_STAT_H
#define _KWASI_SYS_STAT_H

#include <kwasi/constants/stat.h>
#include <kwasi/decls.h>

__BEGIN_DECLS
mode_t umask(mode_t);
int mkfifo(const char *, mode_t);
int mkfifoat(int, const char *, mode_t);
int mknod(const char *, mode_t, dev_t);
int mknodat(int, const char *, mode_t, dev_t);
__END_DECLS

#endif

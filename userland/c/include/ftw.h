#include_next <ftw.h>

#ifndef _KWASI_FTW_H
#define _KWASI_FTW_H

#include <kwasi/decls.h>

__BEGIN_DECLS
int ftw(const char *, int (*)(const char *, const struct stat *, int), int);
__END_DECLS

#endif

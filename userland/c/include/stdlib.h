#include_next <stdlib.h>

#ifndef _KWASI_STDLIB_H
#define _KWASI_STDLIB_H

#include <kwasi/decls.h>
#include <kwasi/status.h>

__BEGIN_DECLS

int mkstemp(char *);
char *mkdtemp(char *);

int posix_openpt(int);
int grantpt(int);
int unlockpt(int);
char *ptsname(int);

const char *getprogname(void);

__END_DECLS

#endif

/* wasi-libc declares these two only to warn that it lacks them. */
#define tmpfile __wasi_tmpfile
#define tmpnam __wasi_tmpnam
#include_next <stdio.h>
#undef tmpfile
#undef tmpnam

#ifndef _KWASI_STDIO_H
#define _KWASI_STDIO_H

#include <kwasi/decls.h>

#define P_tmpdir "/tmp"
#define L_tmpnam 20
#define TMP_MAX 10000

__BEGIN_DECLS
FILE *popen(const char *, const char *);
int pclose(FILE *);
FILE *tmpfile(void);
char *tmpnam(char *);
__END_DECLS

#endif

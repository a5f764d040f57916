/* Mapped files. Wasm has no MMU, so a mapping is a copy, and a shared one is written back by msync, munmap and exit. */
#ifndef _SYS_MMAN_H
#define _SYS_MMAN_H

#include <kwasi/constants/mman.h>
#include <kwasi/decls.h>
#include <sys/types.h>

#define PROT_NONE 0x0

#define MAP_FILE 0x0
#define MAP_FIXED 0x10
#define MAP_ANONYMOUS 0x20
#define MAP_ANON MAP_ANONYMOUS

#define MAP_FAILED ((void *)-1)

__BEGIN_DECLS
void *mmap(void *, size_t, int, int, int, off_t);
int munmap(void *, size_t);
int msync(void *, size_t, int);
__END_DECLS

#endif

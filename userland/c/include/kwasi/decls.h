/* What every header here wraps its declarations in. */
#ifndef _KWASI_DECLS_H
#define _KWASI_DECLS_H

#ifdef __cplusplus
#define __BEGIN_DECLS extern "C" {
#define __END_DECLS }
#else
#define __BEGIN_DECLS
#define __END_DECLS
#endif

/* Links a function under another name. Code that was compiled with wasi-libc's headers keeps the old one. */
#define __RENAME(name) __asm__("__kwasi_" #name)

/* A second form of a function, which is chosen wherever its parameters fit. */
#define __OVERLOAD static __inline __attribute__((__overloadable__, __enable_if__(1, ""), __unused__))

#endif

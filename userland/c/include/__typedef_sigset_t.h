/* In place of wasi-libc's file of this name, whose sigset_t is a single byte. Signal n is bit n. */
#ifndef __wasilibc___typedef_sigset_t_h
#define __wasilibc___typedef_sigset_t_h

typedef unsigned int sigset_t;

#endif

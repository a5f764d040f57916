/* The compiler itself implements setjmp and longjmp. The forms that keep the signal mask are built on them. */
#include_next <setjmp.h>

#ifndef _KWASI_SETJMP_H
#define _KWASI_SETJMP_H

#include <kwasi/decls.h>

__BEGIN_DECLS
struct __jmp_buf_tag *__kwasi_save_mask(jmp_buf, int);
__END_DECLS

#define sigsetjmp(env, save_mask) setjmp(__kwasi_save_mask(env, save_mask))
#define _setjmp setjmp
#define _longjmp longjmp

#endif

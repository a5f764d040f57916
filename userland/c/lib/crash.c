/* The two ways that a program crashes on purpose. Each ends in a trap, from which the host makes a backtrace. */
#include "internal.h"
#include <signal.h>
#include <stdlib.h>

/* No handler can run after a trap, so one has its turn first. */
static void raise_if_caught(int number) {
	struct sigaction action;
	sigaction(number, NULL, &action);
	if (action.sa_handler != SIG_DFL)
		raise(number);
}

LIBC void abort(void) {
	raise_if_caught(SIGABRT);
	__builtin_trap();
}

/* With -fsanitize=null, clang calls this before a null pointer is followed. */
void __ubsan_handle_type_mismatch_minimal_abort(void) {
	volatile int *const BEYOND_ANY_MEMORY = (int *)UINTPTR_MAX;
	raise_if_caught(SIGSEGV);
	*BEYOND_ANY_MEMORY = 0;
}

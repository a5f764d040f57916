/*
 * Calling main. Wasm checks the number of arguments, so each form of main has its own name: clang calls
 * the one with no parameters __main_void, and the one with two __main_argc_argv. The start-up code calls
 * the first. Whichever a program lacks comes from here or from main3.c, and calls the next.
 */
#include "internal.h"
#include <stdlib.h>

int __main_argc_argv(int, char **);

LIBC int __main_void(void) {
	uint32_t count;
	char **arguments = __kwasi_arguments(&count);
	if (!arguments)
		abort();
	return __main_argc_argv(count, arguments);
}

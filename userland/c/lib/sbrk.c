/* Moving the program break, by any number of bytes. */
#include "internal.h"
#include <unistd.h>

static char *end_of_memory(void) { return (char *)(__builtin_wasm_memory_size(0) * WASM_PAGE_SIZE); }

/* The break moves within the pages between `bottom` and `top`. If malloc has taken those above, it starts afresh. */
LIBC void *sbrk(intptr_t increment) {
	static char *bottom, *program_break, *top;
	if (!top || (increment > top - program_break && top != end_of_memory()))
		bottom = program_break = top = end_of_memory();
	size_t missing = increment > top - program_break ? pages_for(increment - (top - program_break)) : 0;
	if (increment < bottom - program_break || (missing && __builtin_wasm_memory_grow(0, missing) == SIZE_MAX))
		return (void *)fail(ENOMEM);
	top += missing * WASM_PAGE_SIZE;
	program_break += increment;
	return program_break - increment;
}

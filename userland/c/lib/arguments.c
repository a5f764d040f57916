/* The program's arguments, for main and for whoever wants its name. */
#include "internal.h"
#include <stdlib.h>

char **__kwasi_arguments(uint32_t *count) {
	uint32_t size;
	sys_args_sizes_get(count, &size);
	char **pointers = calloc(1, (*count + 1) * sizeof(char *) + size);
	if (pointers)
		sys_args_get(pointers, pointers + *count + 1);
	return pointers;
}

LIBC const char *getprogname(void) {
	static char **arguments;
	uint32_t count;
	if (!arguments)
		arguments = __kwasi_arguments(&count);
	if (!arguments || !arguments[0])
		return "";
	char *slash = strrchr(arguments[0], '/');
	return slash ? slash + 1 : arguments[0];
}

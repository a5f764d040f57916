/* Where wasi-libc's habits differ from the ones that programs for Unix count on. */
#include "internal.h"
#include <stdio_ext.h>
#include <unistd.h>

/* wasi-libc writes the first line at once even to a file, so a fork would not find it in the buffer. */
__attribute__((constructor(101))) void __kwasi_start(void) {
	if (!isatty(STDOUT_FILENO))
		setvbuf(stdout, NULL, _IOFBF, 0);
	errno = 0;
}

size_t __real___stdio_read(FILE *, unsigned char *, size_t);

/* The linker puts this before each read by stdio. It shows a prompt that has no newline. */
size_t __wrap___stdio_read(FILE *file, unsigned char *buffer, size_t size) {
	if (file == stdin && __flbf(stdout))
		fflush(stdout);
	return __real___stdio_read(file, buffer, size);
}

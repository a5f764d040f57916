/* Diagnostics that start with the program's name, as in BSD's <err.h>. */
#include "internal.h"
#include <err.h>
#include <stdlib.h>

static void report(const char *format, va_list arguments, const char *cause) {
	fprintf(stderr, "%s: ", getprogname());
	if (format)
		vfprintf(stderr, format, arguments);
	fprintf(stderr, "%s%s\n", format && *cause ? ": " : "", cause);
}

LIBC void vwarn(const char *format, va_list arguments) { report(format, arguments, strerror(errno)); }

LIBC void vwarnx(const char *format, va_list arguments) { report(format, arguments, ""); }

LIBC void verr(int status, const char *format, va_list arguments) {
	vwarn(format, arguments);
	exit(status);
}

LIBC void verrx(int status, const char *format, va_list arguments) {
	vwarnx(format, arguments);
	exit(status);
}

/* Makes `call`, in which `arguments` are those after `format`. */
#define WITH_ARGUMENTS(call)     \
	va_list arguments;           \
	va_start(arguments, format); \
	call;                        \
	va_end(arguments)

LIBC void warn(const char *format, ...) { WITH_ARGUMENTS(vwarn(format, arguments)); }

LIBC void warnx(const char *format, ...) { WITH_ARGUMENTS(vwarnx(format, arguments)); }

LIBC void err(int status, const char *format, ...) { WITH_ARGUMENTS(verr(status, format, arguments)); }

LIBC void errx(int status, const char *format, ...) { WITH_ARGUMENTS(verrx(status, format, arguments)); }

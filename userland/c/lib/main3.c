/* For a main with three parameters: see main.c. With no main at all, this is where the linker misses it. */
#include "internal.h"
#include <unistd.h>

int main_with_environment(int, char **, char **) __asm__("main");

LIBC int __main_argc_argv(int count, char **arguments) {
	return main_with_environment(count, arguments, environ);
}

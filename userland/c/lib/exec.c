/* The exec family. All of them come down to execve. */
#include "internal.h"
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#define DEFAULT_PATH "/usr/local/bin:/usr/bin:/bin"

static size_t packed_size(char *const list[]) {
	size_t size = 0;
	for (; list && *list; list++)
		size += strlen(*list) + 1;
	return size;
}

/* The kernel takes a list as its strings, end to end. Returns where they end. */
static char *pack(char *const list[], char *to) {
	for (; list && *list; list++)
		to = stpcpy(to, *list) + 1;
	return to;
}

LIBC int execve(const char *path, char *const arguments[], char *const environment[]) {
	char *start = malloc(packed_size(arguments) + packed_size(environment));
	if (!start)
		return -1;
	char *middle = pack(arguments, start);
	char *end = pack(environment, middle);
	int error = sys_execve(PATH(path), start, middle - start, middle, end - middle);
	free(start);
	return fail(error);
}

LIBC int execv(const char *path, char *const arguments[]) { return execve(path, arguments, environ); }

LIBC int fexecve(int fd, char *const arguments[], char *const environment[]) {
	char path[sizeof "/proc/self/fd/2147483647"];
	snprintf(path, sizeof path, "/proc/self/fd/%u", fd);
	execve(path, arguments, environment);
	return errno == ENOENT ? fail(EBADF) : -1;
}

/* A file that is neither a module nor starts with #! is a script for the shell. */
static int exec_or_interpret(const char *path, char *const arguments[], char *const environment[]) {
	execve(path, arguments, environment);
	if (errno != ENOEXEC)
		return -1;
	size_t count = 0;
	while (arguments[count])
		count++;
	char *for_shell[count + 3];
	for_shell[0] = "sh";
	for_shell[1] = (char *)path;
	for_shell[2] = NULL;
	memcpy(for_shell + 2, arguments + 1, count * sizeof(char *));
	return execve(SHELL, for_shell, environment);
}

/* An empty entry in PATH is the working directory. */
static int exec_in(const char *directory, int length, const char *name, char *const arguments[],
                   char *const environment[]) {
	char path[length + 1 + strlen(name) + 1];
	char *end = mempcpy(path, directory, length);
	if (length > 0)
		*end++ = '/';
	strcpy(end, name);
	return exec_or_interpret(path, arguments, environment);
}

LIBC int execvpe(const char *name, char *const arguments[], char *const environment[]) {
	if (!*name || strchr(name, '/'))
		return exec_or_interpret(name, arguments, environment);
	const char *directory = getenv("PATH");
	int error = ENOENT;
	for (directory = directory ? directory : DEFAULT_PATH;; directory++) {
		size_t length = strcspn(directory, ":");
		exec_in(directory, length, name, arguments, environment);
		if (errno == EACCES)
			error = EACCES;
		else if (errno != ENOENT && errno != ENOTDIR)
			return -1;
		directory += length;
		if (!*directory)
			return fail(error);
	}
}

LIBC int execvp(const char *name, char *const arguments[]) { return execvpe(name, arguments, environ); }

typedef int exec_function(const char *, char *const[], char *const[]);

enum environment { INHERITED, FOLLOWS };

/* Gathers the arguments up to the null pointer into an array, and calls `exec`. */
static int exec_list(exec_function *exec, const char *path, const char *first, va_list rest, enum environment kind) {
	size_t count = 0;
	va_list ahead;
	va_copy(ahead, rest);
	for (const char *argument = first; argument; argument = va_arg(ahead, const char *))
		count++;
	va_end(ahead);

	char *arguments[count + 1];
	arguments[0] = (char *)first;
	for (size_t i = 1; i <= count; i++)
		arguments[i] = va_arg(rest, char *);
	return exec(path, arguments, kind == FOLLOWS ? va_arg(rest, char **) : environ);
}

#define EXEC_WITH_LIST(name, exec, kind)                           \
	LIBC int name(const char *path, const char *first, ...) {      \
		va_list rest;                                              \
		va_start(rest, first);                                     \
		int result = exec_list(exec, path, first, rest, kind);     \
		va_end(rest);                                              \
		return result;                                             \
	}

EXEC_WITH_LIST(execl, execve, INHERITED)
EXEC_WITH_LIST(execle, execve, FOLLOWS)
EXEC_WITH_LIST(execlp, execvpe, INHERITED)

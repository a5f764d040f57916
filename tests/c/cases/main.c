#include "cases.h"

#define CASES_MAX 200

static struct {
	const char *name;
	void (*run)(void);
} cases[CASES_MAX];
static int case_count;

const char *self;

void add_case(const char *name, void (*run)(void)) {
	cases[case_count].name = name;
	cases[case_count++].run = run;
}

static const char *error_name(int error) {
#define NAME(error) case error: return #error;
	switch (error) {
		NAME(EACCES) NAME(EAGAIN) NAME(EBADF) NAME(ECHILD) NAME(EDEADLK) NAME(EEXIST) NAME(EFBIG) NAME(EINTR)
		NAME(EINVAL) NAME(EISDIR) NAME(ELOOP) NAME(EMFILE) NAME(ENODEV) NAME(ENOENT) NAME(ENOEXEC) NAME(ENOMEM)
		NAME(ENOTDIR) NAME(ENOTEMPTY) NAME(ENOTSUP) NAME(ENOTTY) NAME(ENXIO) NAME(EPERM) NAME(EPIPE) NAME(ERANGE)
		NAME(ESPIPE) NAME(ESRCH)
	}
	return strerror(error);
}

void show(const char *expression, long long value) {
	printf("%s = %lld%s%s\n", expression, value, value == -1 ? " " : "", value == -1 ? error_name(errno) : "");
}

void show_status(int status) {
	if (WIFEXITED(status))
		printf("exited %d\n", WEXITSTATUS(status));
	if (WIFSIGNALED(status))
		printf("killed by %d\n", WTERMSIG(status));
	if (WIFSTOPPED(status))
		printf("stopped by %d\n", WSTOPSIG(status));
	if (WIFCONTINUED(status))
		printf("continued\n");
}

void report(pid_t child) {
	int status;
	if (waitpid(child, &status, WUNTRACED) != child)
		err(1, "waitpid");
	show_status(status);
}

void write_file(const char *path, const char *text) {
	FILE *file = fopen(path, "w");
	if (!file || fputs(text, file) < 0 || fclose(file) != 0)
		err(1, "%s", path);
}

void show_rest(int fd) {
	char buffer[256];
	printf("[");
	for (ssize_t count; (count = read(fd, buffer, sizeof buffer)) > 0;)
		fwrite(buffer, 1, count, stdout);
	printf("]\n");
}

void show_file(const char *path) {
	int fd = open(path, O_RDONLY);
	show_rest(fd);
	close(fd);
}

void catch_signal(int number, void (*handler)(int), int flags) {
	struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
	sigemptyset(&action.sa_mask);
	sigaction(number, &action, NULL);
}

/* `cases echo ...` is for the exec cases: it prints its arguments, and the variable WORD. */
int main(int argc, char **argv, char **environment) {
	self = argv[0];
	if (strcmp(argv[1], "echo") == 0) {
		for (int i = 2; i < argc; i++)
			printf("<%s>", argv[i]);
		for (; *environment; environment++)
			if (strncmp(*environment, "WORD=", strlen("WORD=")) == 0)
				printf(" %s", *environment);
		printf("\n");
		return argc;
	}
	for (int i = 0; i < case_count; i++)
		if (strcmp(cases[i].name, argv[1]) == 0) {
			cases[i].run();
			puts("done");
			return 0;
		}
	errx(2, "no such case");
}

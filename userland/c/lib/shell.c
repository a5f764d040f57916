/* Running a command with the shell: system and popen. */
#include "internal.h"
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static _Noreturn void become_shell(const char *command) {
	execl(SHELL, "sh", "-c", "--", command, (char *)NULL);
	_exit(EXIT_NOT_FOUND);
}

static int wait_for(pid_t child) {
	int status;
	while (waitpid(child, &status, 0) < 0)
		if (errno != EINTR)
			return -1;
	return status;
}

struct signal_state {
	struct sigaction interrupt, quit;
	sigset_t mask;
};

/* Ctrl-C is for the command, and the program's own SIGCHLD handler must not reap it. */
static void stand_aside(struct signal_state *saved) {
	struct sigaction ignore = {.sa_handler = SIG_IGN};
	sigset_t child_ended;
	sigemptyset(&child_ended);
	sigaddset(&child_ended, SIGCHLD);
	sigaction(SIGINT, &ignore, &saved->interrupt);
	sigaction(SIGQUIT, &ignore, &saved->quit);
	sigprocmask(SIG_BLOCK, &child_ended, &saved->mask);
}

static void restore(const struct signal_state *saved) {
	sigaction(SIGINT, &saved->interrupt, NULL);
	sigaction(SIGQUIT, &saved->quit, NULL);
	sigprocmask(SIG_SETMASK, &saved->mask, NULL);
}

LIBC int system(const char *command) {
	if (!command)
		return access(SHELL, X_OK) == 0;
	struct signal_state saved;
	stand_aside(&saved);
	pid_t child = fork();
	if (child == 0) {
		restore(&saved);
		become_shell(command);
	}
	int status = child < 0 ? -1 : wait_for(child);
	restore(&saved);
	return status;
}

/* The streams that popen has opened, and pclose has yet to close. */
static struct command {
	FILE *stream;
	pid_t pid;
	struct command *next;
} *commands;

/* Returns the parent's end of the pipe, or -1. `standard_fd` is what the child's end becomes. */
static int start_command(const char *text, int standard_fd, pid_t *child) {
	int ends[2];
	if (pipe(ends) < 0)
		return -1;
	int theirs = ends[standard_fd], ours = ends[!standard_fd];
	*child = fork();
	if (*child == 0) {
		// If the child held another command's pipe open, that one would never see its input end.
		for (struct command *other = commands; other; other = other->next)
			close(fileno(other->stream));
		close(ours);
		if (theirs != standard_fd) {
			dup2(theirs, standard_fd);
			close(theirs);
		}
		become_shell(text);
	}
	close(theirs);
	if (*child < 0)
		close(ours);
	return *child < 0 ? -1 : ours;
}

LIBC FILE *popen(const char *text, const char *mode) {
	struct command *command = check(*mode == 'r' || *mode == 'w' ? 0 : EINVAL) ? NULL : malloc(sizeof *command);
	if (!command)
		return NULL;
	int fd = start_command(text, *mode == 'r' ? STDOUT_FILENO : STDIN_FILENO, &command->pid);
	command->stream = fd < 0 ? NULL : fdopen(fd, mode);
	if (command->stream) {
		command->next = commands;
		commands = command;
		return command->stream;
	}
	if (fd >= 0) {
		close(fd);
		wait_for(command->pid);
	}
	free(command);
	return NULL;
}

LIBC int pclose(FILE *stream) {
	struct command **link = &commands;
	while (*link && (*link)->stream != stream)
		link = &(*link)->next;
	struct command *command = *link;
	if (!command)
		return fail(ECHILD);
	pid_t child = command->pid;
	*link = command->next;
	free(command);
	fclose(stream);
	return wait_for(child);
}

/* Lab 2: a small shell. It knows words and "|", and has no quoting. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define LINE_SIZE 1024
#define COMMANDS_MAX 32
#define WORDS_MAX 32

struct command {
	char *words[WORDS_MAX + 1]; /* ends with NULL, as execvp wants */
};

/* For a child: becomes the command, and never returns. */
static void become(struct command *command) {
	execvp(command->words[0], command->words);
	perror(command->words[0]);
	_exit(127);
}

/* Waits for a child. Returns its exit status, or 128 plus the number of the signal that ended it. */
static int wait_for(pid_t child) {
	int status;
	waitpid(child, &status, 0);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void die(const char *what) {
	perror(what);
	exit(2);
}

#define NONE (-1)

static void close_if_open(int fd) {
	if (fd != NONE)
		close(fd);
}

static void move(int from, int to) {
	if (from != NONE) {
		dup2(from, to);
		close(from);
	}
}

/* Runs the commands, each with its output joined to the input of the next. Returns the status of the last. */
static int run_pipeline(struct command commands[], int count) {
	pid_t children[COMMANDS_MAX];
	int input = NONE; /* the read end of the pipe that the previous command writes to */
	for (int i = 0; i < count; i++) {
		int ends[2] = {NONE, NONE};
		if (i < count - 1 && pipe(ends) < 0)
			die("pipe");
		children[i] = fork();
		if (children[i] < 0)
			die("fork");
		if (children[i] == 0) {
			close_if_open(ends[0]);
			move(input, STDIN_FILENO);
			move(ends[1], STDOUT_FILENO);
			become(&commands[i]);
		}
		close_if_open(input);
		close_if_open(ends[1]);
		input = ends[0];
	}

	int status = 0;
	for (int i = 0; i < count; i++)
		status = wait_for(children[i]);
	return status;
}

/* Splits a line in place. Returns the number of commands, or -1 if one is empty or there is too much. */
static int parse(char *line, struct command commands[]) {
	int count = 0;
	for (char *text; (text = strsep(&line, "|")); count++) {
		int length = 0;
		for (char *word = strtok(text, " \t\r\n"); word; word = strtok(NULL, " \t\r\n")) {
			if (count == COMMANDS_MAX || length == WORDS_MAX)
				return -1;
			commands[count].words[length++] = word;
		}
		if (length == 0)
			return count == 0 && !line ? 0 : -1;
		commands[count].words[length] = NULL;
	}
	return count;
}

int main(void) {
	char line[LINE_SIZE];
	struct command commands[COMMANDS_MAX];
	int status = 0;
	for (;;) {
		if (isatty(STDIN_FILENO))
			fputs("mysh> ", stderr);
		if (!fgets(line, sizeof line, stdin))
			return status;
		int count = parse(line, commands);
		if (count < 0)
			fputs("mysh: cannot understand that line\n", stderr);
		else if (count > 0)
			status = run_pipeline(commands, count);
	}
}

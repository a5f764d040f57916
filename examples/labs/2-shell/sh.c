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

/* Runs the commands, each with its output joined to the input of the next. Returns the status of the last. */
static int run_pipeline(struct command commands[], int count) {
	// TODO: This runs only the first command.
	pid_t child = fork();
	if (child < 0)
		die("fork");
	if (child == 0)
		become(&commands[0]);
	return wait_for(child);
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

/* Lab 3: three tools, and who shares an offset with whom. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define WORKERS 3
#define JOB_SIZE 8

static int open_or_die(const char *path, int flags) {
	int fd = open(path, flags | O_CLOEXEC, 0666);
	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

/* Runs a command with both its output and its errors going to a file. */
static void run_with_log(const char *path, char **command) {
	// TODO: Part of what the command writes is lost.
	dup2(open_or_die(path, O_WRONLY | O_CREAT | O_TRUNC), STDOUT_FILENO);
	dup2(open_or_die(path, O_WRONLY | O_CREAT | O_TRUNC), STDERR_FILENO);
	execvp(command[0], command);
	err(127, "%s", command[0]);
}

/* Prints the size of standard input, without disturbing it. */
static void print_size(void) {
	// TODO: Seeking on a copy of the descriptor disturbs it all the same.
	int copy = dup(STDIN_FILENO);
	printf("%lld\n", (long long)lseek(copy, 0, SEEK_END));
	close(copy);
}

/* Takes jobs until there are none left. To do a job is to print it. */
static void work(int fd) {
	char job[JOB_SIZE];
	while (read(fd, job, sizeof job) == sizeof job)
		write(STDOUT_FILENO, job, sizeof job);
	_exit(0);
}

/* Shares out the jobs in a file among the workers. */
static void share_jobs(const char *path) {
	// TODO: Every worker does every job.
	for (int i = 0; i < WORKERS; i++)
		if (fork() == 0)
			work(open_or_die(path, O_RDONLY));
	while (wait(NULL) > 0)
		continue;
}

int main(int argc, char **argv) {
	if (argc > 3 && strcmp(argv[1], "log") == 0)
		run_with_log(argv[2], argv + 3);
	else if (argc == 2 && strcmp(argv[1], "size") == 0)
		print_size();
	else if (argc == 3 && strcmp(argv[1], "share") == 0)
		share_jobs(argv[2]);
	else
		errx(2, "usage: offsets log FILE COMMAND... | size | share FILE");
	return 0;
}

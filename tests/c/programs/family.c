/* A parent and a child, a signal between them, and a crash if there is an argument. */
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

struct node {
	struct node *next;
};

static int length(struct node *list) { return list->next ? 1 + length(list->next) : 1; }

int main(int argc, char **argv) {
	(void)argv;
	pid_t child = fork();
	if (child == 0)
		for (volatile unsigned n = 0;; n++)
			continue;
	usleep(10000);
	kill(child, SIGTERM);
	int status;
	wait(&status);
	printf("the child got signal %d\n", WTERMSIG(status));
	fflush(stdout);
	return argc > 1 ? length(NULL) : 0;
}

/*
 * One process becomes two. Compile and run it with
 *
 *     cc ~/examples/fork.c && ./a.out
 *
 * and find both in the inspector, under Processes.
 */
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    pid_t child = fork();
    if (child < 0) {
        perror("fork");
        return 1;
    }
    if (child == 0) {
        printf("child %d: press Enter to end me\n", getpid());
        getchar();
        return 7;
    }

    int status;
    waitpid(child, &status, 0);
    int code = WEXITSTATUS(status);
    printf("parent %d: child %d gave status %d\n", getpid(), child, code);
    return 0;
}

/*
 * A small ls, straight on the system call. Open the inspector's getdents panel, and then run
 *
 *     cc ~/examples/list.c -o list && ./list /dev
 */
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : ".";
    int fd = open(path, O_RDONLY | O_DIRECTORY);
    if (fd < 0) {
        perror(path);
        return 1;
    }

    _Alignas(struct dirent) char buffer[4096];
    int used;
    while ((used = getdents(fd, buffer, sizeof buffer)) > 0) {
        for (int at = 0; at < used;) {
            struct dirent *entry = (struct dirent *)(buffer + at);
            printf("%6llu  %s\n", (unsigned long long)entry->d_fileno, entry->d_name);
            at += entry->d_reclen;
        }
    }
    return used < 0;
}

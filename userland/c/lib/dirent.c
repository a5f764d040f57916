/* Reading directories: the four system calls, and the streams that are built on getdents. */
#include "internal.h"
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

SAME_OFFSET(struct dirent, d_off, KWASI_DirentField_Off);
SAME_OFFSET(struct dirent, d_reclen, KWASI_DirentField_Reclen);
SAME_OFFSET(struct dirent, d_namlen, KWASI_DirentField_Namlen);
SAME_OFFSET(struct dirent, d_type, KWASI_DirentField_Type);
SAME_OFFSET(struct dirent, d_name, KWASI_DirentField_Name);
SAME_OFFSET(struct dirstat, ds_reclen, KWASI_DirreadField_Reclen);
SAME_OFFSET(struct dirstat, ds_namlen, KWASI_DirreadField_Namlen);
SAME_OFFSET(struct dirstat, ds_name, KWASI_DirreadField_Name);

LIBC int getdents(int fd, void *buffer, size_t size) {
	uint32_t used;
	return counted(sys_getdents(fd, buffer, size, &used), &used);
}

LIBC int getdirentries(int fd, void *buffer, size_t size, off_t *base) {
	uint32_t used;
	return counted(sys_getdirentries(fd, buffer, size, (uint64_t *)base, &used), &used);
}

LIBC int getdirentry(int fd, char *buffer, size_t size) {
	uint32_t length;
	return counted(sys_getdirentry(fd, buffer, size, &length), &length);
}

LIBC int dirread(int fd, void *buffer, size_t size) {
	uint32_t used;
	return counted(sys_dirread(fd, buffer, size, &used), &used);
}

/* What wasi-libc's glob, nftw and fts, and C++'s <filesystem>, were compiled to expect from readdir. */
struct wasi_dirent {
	ino_t d_ino;
	unsigned char d_type;
	char d_name[sizeof(struct dirent)];
};

#define DIRECTORY_BUFFER_SIZE 4096

struct _DIR {
	int fd;
	off_t position; /* of the entry that readdir will return next */
	int used, next; /* in the buffer */
	_Alignas(struct dirent) char buffer[DIRECTORY_BUFFER_SIZE];
	struct wasi_dirent translated; /* it also lets a program copy a whole struct dirent from the buffer's end */
};

LIBC DIR *fdopendir(int fd) {
	struct stat attributes;
	if (fstat(fd, &attributes) < 0 || check(S_ISDIR(attributes.st_mode) ? 0 : ENOTDIR))
		return NULL;
	DIR *directory = calloc(1, sizeof(DIR));
	if (directory) {
		directory->fd = fd;
		directory->position = lseek(fd, 0, SEEK_CUR);
	}
	return directory;
}

LIBC DIR *opendir(const char *path) {
	int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return NULL;
	DIR *directory = calloc(1, sizeof(DIR));
	if (directory)
		directory->fd = fd;
	else
		close(fd);
	return directory;
}

LIBC int closedir(DIR *directory) {
	int fd = directory->fd;
	free(directory);
	return close(fd);
}

LIBC int dirfd(DIR *directory) { return directory->fd; }

LIBC struct dirent *readdir(DIR *directory) {
	if (directory->next >= directory->used) {
		directory->next = 0;
		directory->used = getdents(directory->fd, directory->buffer, sizeof directory->buffer);
		if (directory->used <= 0)
			return NULL;
	}
	struct dirent *entry = (struct dirent *)(directory->buffer + directory->next);
	directory->next += entry->d_reclen;
	directory->position = entry->d_off;
	return entry;
}

LIBC int readdir_r(DIR *directory, struct dirent *copy, struct dirent **result) {
	struct dirent *entry = readdir(directory);
	*result = entry ? memcpy(copy, entry, offsetof(struct dirent, d_name) + entry->d_namlen + 1) : NULL;
	return directory->used < 0 ? errno : 0;
}

LIBC long telldir(DIR *directory) { return directory->position; }

LIBC void seekdir(DIR *directory, long position) {
	directory->position = lseek(directory->fd, position, SEEK_SET);
	directory->used = directory->next = 0;
}

LIBC void rewinddir(DIR *directory) { seekdir(directory, 0); }

int __wasilibc_iftodt(int mode);
struct wasi_dirent *wasi_readdir(DIR *) __asm__("readdir");

struct wasi_dirent *wasi_readdir(DIR *directory) {
	struct dirent *entry = readdir(directory);
	if (!entry)
		return NULL;
	struct wasi_dirent *translated = &directory->translated;
	translated->d_ino = entry->d_ino;
	translated->d_type = __wasilibc_iftodt(DTTOIF(entry->d_type));
	strcpy(translated->d_name, entry->d_name);
	return translated;
}

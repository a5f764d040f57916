/* Reading directories. A `struct dirent` is the kernel's own record. */
#ifndef _DIRENT_H
#define _DIRENT_H

#include <__typedef_DIR.h>
#include <kwasi/decls.h>
#include <kwasi/stat.h>
#include <sys/types.h>

/* In a buffer, a record takes only d_reclen bytes, however long d_name is declared to be. */
struct dirent {
	ino_t d_ino;
	off_t d_off;             /* the position of the next record */
	unsigned short d_reclen; /* the distance to it */
	unsigned short d_namlen;
	unsigned char d_type;
	char d_name[256];
};
#define d_fileno d_ino

#define _DIRENT_HAVE_D_OFF
#define _DIRENT_HAVE_D_RECLEN
#define _DIRENT_HAVE_D_NAMLEN
#define _DIRENT_HAVE_D_TYPE

#define DT_UNKNOWN 0
#define DT_FIFO 1
#define DT_CHR 2
#define DT_DIR 4
#define DT_BLK 6
#define DT_REG 8
#define DT_LNK 10
#define DT_SOCK 12
#define IFTODT(mode) (((mode) & 0170000) >> 12)
#define DTTOIF(type) ((type) << 12)

/* A record of dirread: a name, with what lstat would say of it. */
struct dirstat {
	struct kstat ds_stat;
	unsigned short ds_reclen;
	unsigned short ds_namlen;
	char ds_name[256];
};

__BEGIN_DECLS

/* These fill a buffer with whole records. They return the bytes used, which is 0 at the end. */
int getdents(int fd, void *buffer, size_t size);
int getdirentries(int fd, void *buffer, size_t size, off_t *base);
int dirread(int fd, void *buffer, size_t size);

/* Reads one name, with no NUL, and returns its length. */
int getdirentry(int fd, char *buffer, size_t size);

DIR *opendir(const char *);
DIR *fdopendir(int);
int closedir(DIR *);
int dirfd(DIR *);
void rewinddir(DIR *);
void seekdir(DIR *, long);
long telldir(DIR *);
struct dirent *readdir(DIR *) __RENAME(readdir);
int readdir_r(DIR *, struct dirent *, struct dirent **);

int scandir(const char *, struct dirent ***, int (*)(const struct dirent *),
            int (*)(const struct dirent **, const struct dirent **)) __RENAME(scandir);
int alphasort(const struct dirent **, const struct dirent **) __RENAME(alphasort);
int versionsort(const struct dirent **, const struct dirent **) __RENAME(versionsort);

__END_DECLS

/* Some systems store the position in a long. */
__OVERLOAD int getdirentries(int __fd, void *__buffer, size_t __size, long *__base) {
	off_t __position = 0;
	int __used = getdirentries(__fd, __buffer, __size, &__position);
	*__base = (long)__position;
	return __used;
}

#endif

/* Reading and setting a file's attributes. */
#include "internal.h"
#include <fcntl.h>
#include <kwasi/stat.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

SAME_OFFSET(struct kstat, ks_size, KWASI_StatField_Size);
SAME_OFFSET(struct kstat, ks_blocks, KWASI_StatField_Blocks);
SAME_OFFSET(struct kstat, ks_atime, KWASI_StatField_Atime);
SAME_OFFSET(struct kstat, ks_mtime, KWASI_StatField_Mtime);
SAME_OFFSET(struct kstat, ks_ctime, KWASI_StatField_Ctime);
SAME_OFFSET(struct kstat, ks_dev, KWASI_StatField_Dev);
SAME_OFFSET(struct kstat, ks_rdev, KWASI_StatField_Rdev);
SAME_OFFSET(struct kstat, ks_mode, KWASI_StatField_Mode);
SAME_OFFSET(struct kstat, ks_nlink, KWASI_StatField_Nlink);
SAME_OFFSET(struct kstat, ks_uid, KWASI_StatField_Uid);
SAME_OFFSET(struct kstat, ks_gid, KWASI_StatField_Gid);
SAME_OFFSET(struct kstat, ks_blksize, KWASI_StatField_BlockSize);
SAME_SIZE(struct kstat, KWASI_StatField_SIZEOF);

static int report(int error, const struct kstat *from, struct stat *to) {
	if (error)
		return fail(error);
	*to = (struct stat){
	    .st_dev = from->ks_dev,
	    .st_ino = from->ks_ino,
	    .st_nlink = from->ks_nlink,
	    .st_mode = from->ks_mode,
	    .st_uid = from->ks_uid,
	    .st_gid = from->ks_gid,
	    .st_rdev = from->ks_rdev,
	    .st_size = from->ks_size,
	    .st_blksize = from->ks_blksize,
	    .st_blocks = from->ks_blocks,
	    .st_atim = to_timespec(from->ks_atime),
	    .st_mtim = to_timespec(from->ks_mtime),
	    .st_ctim = to_timespec(from->ks_ctime),
	};
	return 0;
}

LIBC int fstat(int fd, struct stat *result) {
	struct kstat attributes;
	return report(sys_fstat(fd, &attributes), &attributes, result);
}

LIBC int fstatat(int dirfd, const char *path, struct stat *result, int flags) {
	struct kstat attributes;
	int error = sys_fstatat(AT(dirfd, path), __kwasi_at_flags(flags), &attributes);
	return report(error, &attributes, result);
}

LIBC int stat(const char *path, struct stat *result) { return fstatat(AT_FDCWD, path, result, 0); }

LIBC int lstat(const char *path, struct stat *result) {
	return fstatat(AT_FDCWD, path, result, AT_SYMLINK_NOFOLLOW);
}

LIBC int faccessat(int dirfd, const char *path, int mode, int flags) {
	return check(sys_faccessat(AT(dirfd, path), mode, __kwasi_at_flags(flags)));
}

LIBC int access(const char *path, int mode) { return faccessat(AT_FDCWD, path, mode, 0); }

LIBC mode_t umask(mode_t mask) {
	uint32_t previous;
	sys_umask(mask, &previous);
	return previous;
}

/* A mode from stat has the file's type in it too, and programs pass that on. */
LIBC int fchmod(int fd, mode_t mode) { return check(sys_fchmod(fd, mode & ALLPERMS)); }

LIBC int fchmodat(int dirfd, const char *path, mode_t mode, int flags) {
	return check(sys_fchmodat(AT(dirfd, path), mode & ALLPERMS, __kwasi_at_flags(flags)));
}

LIBC int chmod(const char *path, mode_t mode) { return fchmodat(AT_FDCWD, path, mode, 0); }

LIBC int fchown(int fd, uid_t uid, gid_t gid) { return check(sys_fchown(fd, uid, gid)); }

LIBC int fchownat(int dirfd, const char *path, uid_t uid, gid_t gid, int flags) {
	return check(sys_fchownat(AT(dirfd, path), uid, gid, __kwasi_at_flags(flags)));
}

LIBC int chown(const char *path, uid_t uid, gid_t gid) { return fchownat(AT_FDCWD, path, uid, gid, 0); }

LIBC int lchown(const char *path, uid_t uid, gid_t gid) {
	return fchownat(AT_FDCWD, path, uid, gid, AT_SYMLINK_NOFOLLOW);
}

static const struct timespec BOTH_NOW[2] = {{.tv_nsec = UTIME_NOW}, {.tv_nsec = UTIME_NOW}};

static int how_to_set(struct timespec time, int to_value, int to_now) {
	return time.tv_nsec == UTIME_OMIT ? 0 : time.tv_nsec == UTIME_NOW ? to_now : to_value;
}

static int which_times(const struct timespec times[2]) {
	return how_to_set(times[0], KWASI_UTIME_ATIME, KWASI_UTIME_ATIME_NOW) |
	       how_to_set(times[1], KWASI_UTIME_MTIME, KWASI_UTIME_MTIME_NOW);
}

LIBC int futimens(int fd, const struct timespec times[2]) {
	times = times ? times : BOTH_NOW;
	return check(sys_futimens(fd, from_timespec(times[0]), from_timespec(times[1]), which_times(times)));
}

LIBC int utimensat(int dirfd, const char *path, const struct timespec times[2], int flags) {
	times = times ? times : BOTH_NOW;
	return check(sys_utimensat(AT(dirfd, path), from_timespec(times[0]), from_timespec(times[1]),
	                           which_times(times), __kwasi_at_flags(flags)));
}

LIBC int utimes(const char *path, const struct timeval times[2]) {
	if (!times)
		return utimensat(AT_FDCWD, path, NULL, 0);
	struct timespec exact[2] = {to_timespec(from_timeval(times[0])), to_timespec(from_timeval(times[1]))};
	return utimensat(AT_FDCWD, path, exact, 0);
}

LIBC int utime(const char *path, const struct utimbuf *times) {
	return utimes(path, times ? (struct timeval[]){{times->actime, 0}, {times->modtime, 0}} : NULL);
}

/* Reading and writing. */
#include "internal.h"
#include <sys/uio.h>
#include <unistd.h>

SAME_OFFSET(struct iovec, iov_len, KWASI_IovecField_Length);
SAME_SIZE(struct iovec, KWASI_IovecField_SIZEOF);

LIBC ssize_t read(int fd, void *buffer, size_t size) {
	uint32_t moved;
	return counted(sys_read(fd, buffer, size, &moved), &moved);
}

LIBC ssize_t readv(int fd, const struct iovec *buffers, int count) {
	uint32_t moved;
	return counted(sys_readv(fd, buffers, count, &moved), &moved);
}

LIBC ssize_t pread(int fd, void *buffer, size_t size, off_t offset) {
	uint32_t moved;
	return counted(sys_pread(fd, buffer, size, offset, &moved), &moved);
}

LIBC ssize_t write(int fd, const void *buffer, size_t size) {
	uint32_t moved;
	return counted(sys_write(fd, buffer, size, &moved), &moved);
}

LIBC ssize_t writev(int fd, const struct iovec *buffers, int count) {
	uint32_t moved;
	return counted(sys_writev(fd, buffers, count, &moved), &moved);
}

LIBC ssize_t pwrite(int fd, const void *buffer, size_t size, off_t offset) {
	uint32_t moved;
	return counted(sys_pwrite(fd, buffer, size, offset, &moved), &moved);
}

/* stdio uses this name. */
off_t __lseek(int fd, off_t offset, int whence) {
	uint64_t position;
	return check(sys_lseek(fd, offset, whence, &position)) ? -1 : (off_t)position;
}

LIBC off_t lseek(int fd, off_t offset, int whence) { return __lseek(fd, offset, whence); }

LIBC int ftruncate(int fd, off_t size) { return check(sys_ftruncate(fd, size)); }

LIBC int fsync(int fd) { return check(sys_fsync(fd)); }

LIBC void sync(void) { sys_sync(); }

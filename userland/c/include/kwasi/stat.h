/* A file's attributes, as the kernel lays them out. stat() turns them into a `struct stat`. */
#ifndef _KWASI_STAT_H
#define _KWASI_STAT_H

#include <stdint.h>

struct kstat {
	uint64_t ks_ino;
	int64_t ks_size;
	int64_t ks_blocks;
	int64_t ks_atime, ks_mtime, ks_ctime; /* nanoseconds since 1970 */
	int64_t ks_revision;                  /* changes whenever the contents do */
	uint32_t ks_dev, ks_rdev;
	uint32_t ks_mode, ks_nlink;
	uint32_t ks_uid, ks_gid;
	uint32_t ks_blksize;
};

#endif

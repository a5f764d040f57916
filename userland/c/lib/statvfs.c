/* How large a file system is, and how full. */
#include "internal.h"
#include <limits.h>
#include <sys/statvfs.h>

#define FIELD(type, name) (*(const type *)((const char *)record + KWASI_StatfsField_##name))

typedef uint64_t statfs_record[KWASI_StatfsField_SIZEOF / sizeof(uint64_t)];

static int report(int error, const statfs_record record, struct statvfs *result) {
	if (error)
		return fail(error);
	uint32_t block_size = FIELD(uint32_t, BlockSize), flags = FIELD(uint32_t, Flags);
	*result = (struct statvfs){
	    .f_bsize = block_size,
	    .f_frsize = block_size,
	    .f_blocks = FIELD(uint64_t, TotalBytes) / block_size,
	    .f_bfree = FIELD(uint64_t, FreeBytes) / block_size,
	    .f_bavail = FIELD(uint64_t, FreeBytes) / block_size,
	    .f_files = FIELD(uint64_t, TotalFiles),
	    .f_ffree = FIELD(uint64_t, FreeFiles),
	    .f_favail = FIELD(uint64_t, FreeFiles),
	    .f_fsid = FIELD(uint32_t, Dev),
	    .f_flag = (flags & KWASI_MNT_RDONLY ? ST_RDONLY : 0) | (flags & KWASI_MNT_NOSUID ? ST_NOSUID : 0) |
	              (flags & KWASI_MNT_NODEV ? ST_NODEV : 0),
	    .f_namemax = NAME_MAX,
	};
	return 0;
}

LIBC int statvfs(const char *path, struct statvfs *result) {
	statfs_record record;
	return report(sys_statfs(PATH(path), record), record, result);
}

LIBC int fstatvfs(int fd, struct statvfs *result) {
	statfs_record record;
	return report(sys_fstatfs(fd, record), record, result);
}

/** Mapping files into memory. The values are those of wasi-libc's <sys/mman.h>. */

export const PROT_READ = 0x1;
export const PROT_WRITE = 0x2;
export const PROT_EXEC = 0x4;

/** Changes reach the file. */
export const MAP_SHARED = 0x1;
/** Changes stay in the process. */
export const MAP_PRIVATE = 0x2;

export const MS_ASYNC = 0x1;
export const MS_INVALIDATE = 0x2;
/** Return only when the changes are on the device. */
export const MS_SYNC = 0x4;

/** A mapping starts at a multiple of this in its file. */
export const MAP_ALIGNMENT = 4096;

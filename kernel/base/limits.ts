/** Every limit that is the kernel's own business. Those that programs can see are in abi/limits.ts. */

/** Bytes of stack for one system call. */
export const STACK_SIZE = 64 << 10;
/** The most that passes through the stack at once, on its way between a uio and something that has no pages. */
export const BOUNCE_SIZE = 16 << 10;
/** Bytes that a pipe holds. */
export const PIPE_CAPACITY = 64 << 10;
/** Pseudo-terminals. */
export const PTYS_MAX = 256;
/** Characters typed at a terminal and not yet read: a power of two. */
export const TTY_INPUT_CAPACITY = 8 << 10;
/** Bytes written to a terminal and not yet shown. */
export const TTY_OUTPUT_CAPACITY = 16 << 10;
/** Mounted file systems. */
export const MOUNTS_MAX = 256;
/** Scripts whose #! line names another script, in a row. */
export const INTERPRETERS_MAX = 4;
/** Bytes in a #! line. */
export const INTERPRETER_LINE_MAX = 512;
/** Open files in the whole machine. This also bounds the memory in pipes. */
export const OPEN_FILES_MAX = 16384;
/** Record locks in the whole machine. */
export const RECORD_LOCKS_MAX = 16384;
/** Subscriptions in one poll. */
export const POLL_MAX = 4096;
/** The largest file. Every size up to it is exact as a JavaScript number. */
export const FILE_SIZE_MAX: i64 = (i64(1) << 53) - 1;
/** Unused vnodes kept in case they are wanted again. On hostfs each holds a host descriptor. */
export const CACHED_VNODES_MAX = 64;
/** Blocks in a disk's buffer cache: a power of two. */
export const BUFFERS_MAX = 2048;
/** The most bytes that the buffer cache reads ahead, or writes in one piece. */
export const CLUSTER_SIZE = 64 << 10;
/** A read or write of at least this many bytes goes past the buffer cache. */
export const DIRECT_TRANSFER_MIN = 32 << 10;
/** Nanoseconds from a change to a disk until it is committed, if nobody asks for that sooner. */
export const COMMIT_INTERVAL: i64 = 1_000_000_000;
/** Block groups on a disk, and blocks in its journal. The kernel holds a record for each. */
export const BLOCK_GROUPS_MAX = 1 << 17;
export const JOURNAL_BLOCKS_MAX = 1 << 20;
/** Blocks that one transaction in a journal may revoke. */
export const REVOKED_BLOCKS_MAX = 1 << 24;
/** Bytes of directories on disks that have an index in memory. Any more are searched. */
export const HASHED_DIRECTORY_BYTES_MAX = 64 << 20;
/** Shared mappings in the whole machine, and the bytes in those that can be written. */
export const MAPPINGS_MAX = 4096;
export const WRITABLE_MAPPED_BYTES_MAX = 512 << 20;
/** Slots in the name cache: a power of two. */
export const NAME_CACHE_SLOTS = 1024;
/** The longest name that the name cache keeps. */
export const NAME_CACHE_NAME_MAX = 40;
/** Nanoseconds that a process runs before it must let the others, and the host, have a turn. */
export const TIME_SLICE: i64 = 3_000_000;
/** Trace events from one system call. Any more are only counted. */
export const TRACE_EVENTS_MAX = 16384;
/** The bytes that a trace shows of data, of a path or a list of arguments, and of directory entries. */
export const TRACE_DATA_MAX = 32;
export const TRACE_PATH_MAX = 256;
export const TRACE_DIRENTS_MAX = 4096;

/** A resource that is charged before it is used, so that running out is an error and not a trap. */
export class Quota {
  used: i64 = 0;

  constructor(public limit: i64) {}

  hasRoom(amount: i64): bool {
    return amount <= this.limit - this.used;
  }

  /** Takes `amount` if that much is left. */
  charge(amount: i64): bool {
    if (!this.hasRoom(amount)) return false;
    this.used += amount;
    return true;
  }

  /** Takes `amount` whatever is left, for something that replaces what is being given back. */
  force(amount: i64): void {
    this.used += amount;
  }

  refund(amount: i64): void {
    assert(amount <= this.used, "refund of more than was charged");
    this.used -= amount;
  }
}

export const openFileQuota = new Quota(OPEN_FILES_MAX);
export const recordLockQuota = new Quota(RECORD_LOCKS_MAX);
export const dirhashQuota = new Quota(HASHED_DIRECTORY_BYTES_MAX);
export const mappingQuota = new Quota(MAPPINGS_MAX);
export const baselineQuota = new Quota(WRITABLE_MAPPED_BYTES_MAX);

/** The limits that the host chooses at boot. */
export const diskQuota = new Quota(0);
export const memoryQuota = new Quota(0);
export const processQuota = new Quota(0);
export let descriptorLimit: i32 = 0;

export function setLimits(diskBytes: i64, memoryBytes: i64, processes: i32, descriptors: i32): void {
  memoryQuota.limit = memoryBytes;
  diskQuota.limit = diskBytes;
  processQuota.limit = processes;
  descriptorLimit = descriptors;
}

/**
 * All that the kernel asks of the host, apart from hostfs (vfs/fs/hostfs/hostfs.ts).
 * The host never calls back into the kernel from inside one of these.
 */

/** Milliseconds on the monotonic clock, or else since 1970. The only source of time. */
export declare function clock(isMonotonic: bool): f64;
/** Fills kernel memory with at most 64 KiB of random bytes. The only source of randomness. */
export declare function random(buffer: usize, length: i32): void;

/** The size of the current process's memory. If that is at least `wanted`, an old figure will do. */
export declare function user_size(wanted: f64): f64;
/** Copies from the current process's memory. The kernel has checked the range, as for the next two. */
export declare function copy_in(user: usize, kernel: usize, length: i32): void;
export declare function copy_out(kernel: usize, user: usize, length: i32): void;
export declare function store_word(user: usize, value: u32): void;

/** Copies part of a byte array that the host holds into kernel memory. */
export declare function blob_read(blob: i32, offset: u32, buffer: usize, length: i32): void;

/** Transfers between a host stream and the process's memory. Returns a count, or a negated errno. */
export declare function stream_read(stream: i32, user: usize, length: i32): i32;
export declare function stream_write(stream: i32, user: usize, length: i32): i32;

/** Transfers between a disk and the kernel's memory or the process's. Returns whether it succeeded, as does the next. */
export declare function disk_transfer(
  unit: i32,
  isWrite: bool,
  position: f64,
  address: usize,
  length: i32,
  inUserSpace: bool,
): bool;
export declare function disk_flush(unit: i32): bool;
/** Something is wrong with a disk, as this text in kernel memory says. */
export declare function disk_report(unit: i32, text: usize, length: i32): void;

/** The program of `parent` is to be copied into the new process `child`. Returns an errno. */
export declare function process_fork(parent: i32, child: i32): i32;
/** The process must drop its program and load the one that is open as descriptor `fd`. */
export declare function process_exec(pid: i32, fd: i32): void;
/** The process has ended, by `signal` or, if that is 0, with `code`. */
export declare function process_ended(pid: i32, code: i32, signal: i32): void;

/** An event for a tracer of the host's, as JSON; and any directory entries in the process's memory. */
export declare function trace_event(
  tracer: i32,
  json: usize,
  length: i32,
  user: usize,
  userLength: u32,
): void;
/** The answer to `inspect`, as JSON. */
export declare function snapshot(json: usize, length: i32): void;

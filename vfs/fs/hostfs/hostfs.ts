/**
 * What hostfs asks of the host. The kernel resolves every path itself; the host sees only a handle
 * to a directory and one name in it, and never follows a symbolic link.
 *
 * `name` and `length` are a name in kernel memory. Where a comment allows it, a length of 0 means
 * the handle's own file. Each returns a count or a handle, or else a negated errno.
 */

/** Fills in a `struct stat`. The name may be empty. */
export declare function stat(handle: i32, name: usize, length: i32, record: usize): i32;
/** Stores the total and the free bytes, as in `struct statfs`. */
export declare function statfs(handle: i32, record: usize): i32;
/** The name may be empty. */
export declare function chmod(handle: i32, name: usize, length: i32, mode: i32): i32;
/** The name may be empty. */
export declare function utimes(handle: i32, name: usize, length: i32, atime: i64, mtime: i64): i32;

/** `how` is a HostOpen. */
export declare function open(directory: i32, name: usize, length: i32, how: i32, mode: i32): i32;
export declare function close(handle: i32): i32;
/** The open directory `handle` now has this name. */
export declare function moved(handle: i32, directory: i32, name: usize, length: i32): i32;

/** Both move data straight between the file and the process's memory, or the kernel's. */
export declare function read(handle: i32, offset: f64, buffer: usize, length: i32, inUserSpace: bool): i32;
export declare function write(handle: i32, offset: f64, buffer: usize, length: i32, inUserSpace: bool): i32;
export declare function truncate(handle: i32, size: f64): i32;
export declare function fsync(handle: i32): i32;

/** Starts a listing of the directory. */
export declare function list(directory: i32): i32;
/** Stores the listing's next name, and returns its length: 0 after the last. */
export declare function next_name(buffer: usize): i32;

export declare function mkdir(directory: i32, name: usize, length: i32, mode: i32): i32;
export declare function rmdir(directory: i32, name: usize, length: i32): i32;
export declare function unlink(directory: i32, name: usize, length: i32): i32;
export declare function symlink(directory: i32, name: usize, length: i32, target: usize, size: i32): i32;
export declare function readlink(directory: i32, name: usize, length: i32, buffer: usize, size: i32): i32;
export declare function link(
  from: i32,
  name: usize,
  length: i32,
  to: i32,
  newName: usize,
  newLength: i32,
): i32;
export declare function rename(
  from: i32,
  name: usize,
  length: i32,
  to: i32,
  newName: usize,
  newLength: i32,
): i32;

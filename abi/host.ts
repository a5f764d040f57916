/** What the kernel and the host agree on between themselves. No program sees any of it. */

/** How paths that start at a preopened directory are resolved. */
export enum PreopenKind {
  /** From that directory, like any other. */
  Plain = 0,
  /** From that directory, which is the root, or else from the working directory: see kernel/wasi/start.ts. */
  CwdOrRoot = 1,
}

export enum MountMode {
  ReadOnly = 0,
  ReadWrite = 1,
  /** Read-only, under a union. */
  CopyOnWrite = 2,
}

/** What `hostfs_open` opens a name for. */
export enum HostOpen {
  Read = 0,
  Write = 1,
  /** A new regular file, for both reading and writing. */
  Create = 2,
  /** A directory, as the starting point of further operations. */
  Directory = 3,
  /** Reading that leaves the time of last access alone, where the host can. */
  ReadUnnoticed = 4,
}

/** The unit that a process's memory is charged in: a Wasm page. */
export const WASM_PAGE_SIZE = 64 << 10;

/** The kernel's counts of what is in use. */
export enum Usage {
  Vnodes = 0,
  VnodeReferences = 1,
  OpenFiles = 2,
  Pages = 3,
  DiskBytes = 4,
  PipeBuffers = 5,
  RecordLocks = 6,
  Processes = 7,
  Timers = 8,
  MemoryBytes = 9,
  /** References to vnodes other than those that hold the tree together. With no process, there are none. */
  VnodeUsers = 10,
}

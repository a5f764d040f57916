/** What `machine.inspect()` returns. It is all plain data, and an id is never used for a second object. */

export interface Snapshot {
  /** Milliseconds since the machine booted. */
  time: number;
  paused: boolean;
  /** By pid. */
  processes: ProcessInfo[];
  /** Every open file that a descriptor above refers to. */
  files: OpenFileInfo[];
  /** Every vnode that is named by its id anywhere here. */
  vnodes: VnodeInfo[];
  pipes: PipeInfo[];
  mounts: MountInfo[];
}

export interface ProcessInfo {
  pid: number;
  /** 1, which no process has, for a child of the host and for an orphan. */
  ppid: number;
  pgid: number;
  sid: number;
  uid: number;
  command: string;
  args: string[];
  state: "running" | "sleeping" | "stopped" | "zombie";
  /** What it sleeps on, such as "piperd" or "wait". */
  waitChannel: string | null;
  terminal: string | null;
  /** In milliseconds. */
  cpuTime: number;
  memoryBytes: number;
  /** The id of a vnode. A zombie has none. */
  cwd: number | null;
  descriptors: DescriptorInfo[];
}

export interface DescriptorInfo {
  fd: number;
  /** The id of an open file. */
  file: number;
  closeOnExec: boolean;
}

export interface OpenFileInfo {
  id: number;
  /** The descriptors that share it, among them any that the host holds. */
  references: number;
  /** Such as "O_WRONLY|O_APPEND". */
  flags: string;
  offset: number;
  /** The id of what is behind it. A FIFO has both, and a file that a forced unmount has revoked has neither. */
  vnode: number | null;
  pipe: number | null;
}

export interface VnodeInfo {
  id: number;
  /** Its references: from open files, working directories, mounts, and the vnodes in it. */
  usecount: number;
  type: "file" | "directory" | "symlink" | "fifo" | "socket" | "device" | "block";
  /** Where it was last seen. Null once that name has gone. */
  path: string | null;
  /** The id of its mount, and that mount's type. */
  mount: number;
  fileSystem: string;
  inode: number;
  /** The permission bits. */
  mode: number;
  nlink: number;
  size: number;
  /** What its `print` operation says. */
  description: string;
}

export interface PipeInfo {
  id: number;
  /** Bytes written and not yet read. */
  buffered: number;
  /** The open files at each end, among them any that the host holds. */
  readers: number;
  writers: number;
}

export interface MountInfo {
  /** Also the `st_dev` of its files. */
  id: number;
  type: string;
  /** The path of its disk, or else its type again. */
  source: string;
  path: string;
  readOnly: boolean;
  /** The ids of its root vnode, and of the directory that it hides. */
  root: number;
  covered: number | null;
}

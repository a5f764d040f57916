/** What `machine.trace()` reports. It is all plain data, so it survives `postMessage`. */

export type TraceLayer =
  /** System calls. */
  | "syscall"
  /** dofileread and its kin, and the operations of an open file, such as vn_read. */
  | "file"
  /** Path resolution, a component at a time. */
  | "namei"
  /** Vnode operations, but for the next three. */
  | "vnode"
  /** The vnode operations lock, unlock and islocked. Shown only when asked for. */
  | "lock"
  /** The buffer cache and the disk. */
  | "buffer"
  /** Sleeps and wake-ups. */
  | "sleep"
  | "signal"
  /** Context switches. */
  | "switch";

export interface TraceOptions {
  /** The default is all but "lock". */
  layers?: readonly TraceLayer[];
  /** Only the events of these processes. */
  pids?: readonly number[];
  /** Only these system calls, and what happens inside them. */
  syscalls?: readonly string[];
  /** Also what the host does for itself, as in `machine.fs` and in loading a program. */
  host?: boolean;
  /** How many events may wait for the listener. With `Infinity`, none is dropped. */
  bufferSize?: number;
}

/** One call, with its result, or one thing that happened. A call comes before whatever it contains. */
export interface TraceEvent {
  /** An event of the layer "dropped" stands in for `args.count` that found no room. */
  layer: TraceLayer | "dropped";
  /** Such as "read", "dofileread" or "wakeup". A vnode operation has its bare name: "read", not "VOP_READ". */
  name: string;
  /** Decoded, in order: `{ path: '"a.txt"', flags: "O_RDONLY|O_CLOEXEC" }`. */
  args: Record<string, string>;
  /** A value, an errno's name, or "sleeps". Null if there is none. */
  result: string | null;
  /** The name of the errno that it failed with. */
  error: string | null;
  /** For a vnode operation: the type of the file system, and the vnode's id in `inspect()`. */
  fileSystem: string | null;
  vnode: number | null;
  /** The system call that it is, or that it happened in. */
  syscall: string | null;
  /** How many of the events shown contain it. */
  depth: number;
  pid: number;
  command: string;
  /** Milliseconds since the machine booted. */
  time: number;
  /** All of it for a person to read, not indented: `read(fd=3, buffer="hi\n") = 3`. */
  text: string;
  /** What a system call that reads a directory has put in its buffer, up to 4 KiB of it. */
  dirents?: DirentBuffer;
}

export interface DirentBuffer {
  bytes: Uint8Array;
  /** They cover the bytes in order, with no gap. */
  fields: DirentBufferField[];
}

export interface DirentBufferField {
  /** Which record it is part of, from 0. */
  record: number;
  /** Such as "d_fileno", "d_off", "d_reclen", "d_namlen", "d_type", "d_name" or "padding". */
  name: string;
  offset: number;
  length: number;
  /** Decoded: "24", "DT_DIR", or the name itself. */
  value: string;
}

/** While a promise that it has returned is pending, events wait in the buffer. */
export type TraceListener = (event: TraceEvent) => unknown;

export interface Trace {
  /** Ends the trace, after handing over the events that are still waiting. */
  stop(): void;
  /** How many events have been dropped so far. */
  readonly dropped: number;
}

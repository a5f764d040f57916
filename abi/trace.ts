/** Tracing: what can be traced, the arguments of fktrace, and the file that it writes. */

export enum Layer {
  Syscall = 1 << 0,
  /** dofileread and its kin, and the operations of an open file. */
  File = 1 << 1,
  Namei = 1 << 2,
  /** Vnode operations, but for lock, unlock and islocked, which are the next layer. */
  Vnode = 1 << 3,
  Lock = 1 << 4,
  Buffer = 1 << 5,
  Sleep = 1 << 6,
  Signal = 1 << 7,
  Switch = 1 << 8,
}

/** In the order of their bits. */
export const LAYER_NAMES = "syscall,file,namei,vnode,lock,buffer,sleep,signal,switch";
export const ALL_LAYERS = (1 << 9) - 1;
export const DEFAULT_LAYERS = ALL_LAYERS & ~Layer.Lock;

/** Stops tracing the layers given, instead of starting to. */
export const KTR_CLEAR = 0x1;
/** Also the descendants that a process has now. */
export const KTR_DESCEND = 0x2;
/** Also the children that it has from now on. */
export const KTR_INHERIT = 0x4;

/** A trace file is ASCII text with a line for each event. These are its fields, which tabs separate. */
export enum RecordField {
  /** Nanoseconds since the machine booted. */
  Time = 0,
  Pid = 1,
  Command = 2,
  /** Its name, or "dropped". */
  Layer = 3,
  Depth = 4,
  Text = 5,
  COUNT = 6,
}

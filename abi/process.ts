/** Waiting, credentials, accounting and limits. */

/** Options of waitpid. */
export const WNOHANG = 1;
export const WUNTRACED = 2;
export const WCONTINUED = 8;

/** A wait status has the ending signal in its low 7 bits and the exit code above, or one of these. */
export const STATUS_SIGNAL_MASK = 0x7f;
export const STATUS_CODE_SHIFT = 8;
/** In the low bits, with the stopping signal above. */
export const STATUS_STOPPED = 0x7f;
export const STATUS_CONTINUED = 0xffff;

export const NGROUPS_MAX = 64;

/** Offsets in the record of getids. Each field is an i32. */
export enum IdField {
  Pid = 0,
  ParentPid = 4,
  RealUid = 8,
  EffectiveUid = 12,
  SavedUid = 16,
  RealGid = 20,
  EffectiveGid = 24,
  SavedGid = 28,
  SIZEOF = 32,
}

export const NICE_MIN = -20;
export const NICE_MAX = 19;

/** The resources that a process can limit for itself. */
export enum Resource {
  /** Bytes in a file that it writes. */
  FileSize = 0,
  /** One more than its highest descriptor. */
  Descriptors = 1,
  COUNT = 2,
}

export const RLIM_INFINITY = -1;

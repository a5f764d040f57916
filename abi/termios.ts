/** Terminal settings. The values are Linux's. */

/** Offsets in `struct termios`. */
export enum TermiosField {
  InputFlags = 0, // u32
  OutputFlags = 4, // u32
  ControlFlags = 8, // u32; kept, but a pseudo-terminal has no use for them
  LocalFlags = 12, // u32
  Characters = 16, // NCCS bytes
  SIZEOF = 40,
}

export const ISTRIP = 0x20;
export const INLCR = 0x40;
export const IGNCR = 0x80;
export const ICRNL = 0x100;
export const IXON = 0x400;
export const IUTF8 = 0x4000;

export const OPOST = 0x1;
export const ONLCR = 0x4;
export const OCRNL = 0x8;

export const ISIG = 0x1;
export const ICANON = 0x2;
export const ECHO = 0x8;
export const ECHOE = 0x10;
export const ECHOK = 0x20;
export const ECHONL = 0x40;
export const NOFLSH = 0x80;
export const TOSTOP = 0x100;
export const ECHOCTL = 0x200;
export const IEXTEN = 0x8000;

/** Indexes of the special characters. */
export enum ControlCharacter {
  VINTR = 0,
  VQUIT = 1,
  VERASE = 2,
  VKILL = 3,
  VEOF = 4,
  VTIME = 5,
  VMIN = 6,
  VSTART = 8,
  VSTOP = 9,
  VSUSP = 10,
  VEOL = 11,
  VREPRINT = 12,
  VWERASE = 14,
  VLNEXT = 15,
}

export const NCCS = 24;
/** As a special character: there is none. */
export const VDISABLE = 0;
/** Bytes in one line of canonical input, with its newline. */
export const MAX_CANON = 4096;

/** Offsets in `struct winsize`. */
export enum WinsizeField {
  Rows = 0, // u16
  Columns = 2, // u16
  SIZEOF = 8,
}

/** Requests for ioctl. Each takes the address of its argument. */

/** i32 out: the bytes that can be read without waiting. */
export const FIONREAD = 1;
/** No argument: waits until somebody wants to read from this pipe and finds it empty. */
export const FIOAWAITREADER = 2;

/** `struct termios` out; in; and in, discarding unread input. */
export const TIOCGETA = 16;
export const TIOCSETA = 17;
export const TIOCSETAF = 18;
/** `struct winsize` out, and in. */
export const TIOCGWINSZ = 19;
export const TIOCSWINSZ = 20;
/** i32 out, and in: the foreground process group. */
export const TIOCGPGRP = 21;
export const TIOCSPGRP = 22;
/** No argument: makes this the controlling terminal of the caller's session. */
export const TIOCSCTTY = 23;
/** i32 out: the N of /dev/pts/N. */
export const TIOCGPTN = 24;

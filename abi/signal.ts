/** Signal numbers. They are Linux's, as in wasi-libc, so exit statuses are the familiar ones. */
export enum Signal {
  SIGHUP = 1,
  SIGINT = 2,
  SIGQUIT = 3,
  SIGILL = 4,
  SIGTRAP = 5,
  SIGABRT = 6,
  SIGBUS = 7,
  SIGFPE = 8,
  SIGKILL = 9,
  SIGUSR1 = 10,
  SIGSEGV = 11,
  SIGUSR2 = 12,
  SIGPIPE = 13,
  SIGALRM = 14,
  SIGTERM = 15,
  SIGSTKFLT = 16,
  SIGCHLD = 17,
  SIGCONT = 18,
  SIGSTOP = 19,
  SIGTSTP = 20,
  SIGTTIN = 21,
  SIGTTOU = 22,
  SIGURG = 23,
  SIGXCPU = 24,
  SIGXFSZ = 25,
  SIGVTALRM = 26,
  SIGPROF = 27,
  SIGWINCH = 28,
  SIGIO = 29,
  SIGPWR = 30,
  SIGSYS = 31,
}

/** One more than the highest signal number. */
export const NSIG = 32;

/** What a process does with a signal. */
export enum Disposition {
  Default = 0,
  Ignore = 1,
  Catch = 2,
}

/** Offsets in `struct sigaction`. The handler's address is libc's business, and is not in it. */
export enum SigactionField {
  Disposition = 0, // i32
  Flags = 4, // i32
  Mask = 8, // i32, in which signal n is bit n
  SIZEOF = 12,
}

export const SA_RESTART = 0x1;
export const SA_RESETHAND = 0x2;
export const SA_NODEFER = 0x4;
export const SA_NOCLDSTOP = 0x8;
export const SA_NOCLDWAIT = 0x10;

export const SIG_BLOCK = 0;
export const SIG_UNBLOCK = 1;
export const SIG_SETMASK = 2;

/**
 * Added to the result of any system call when a caught signal is due. The program then calls sigtake
 * and runs the handler, until there are no more. If the rest of the result is ERESTART, it goes on
 * to make the call again. A program that catches no signal never sees either.
 */
export const SIGNALS_PENDING = 0x10000;

/** Requests for ioctl. Each takes the address of its argument. */

/** i32 out: the bytes that can be read without waiting. */
export const FIONREAD = 1;
/** No argument: waits until somebody wants to read from this pipe and finds it empty. */
export const FIOAWAITREADER = 2;

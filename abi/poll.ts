/** The events that a poll asks about, and reports. */

export const POLLIN = 0x1;
export const POLLOUT = 0x4;
/** The other end has gone. Like the next, it is reported whether asked for or not. */
export const POLLHUP = 0x10;
/** The descriptor is not open. */
export const POLLNVAL = 0x20;

/** How libc reports failure: as in C, by a result of FAILED or null, with the reason in `errno`. */
import { Errno } from "../../../../abi/errno";

export const FAILED = -1;

export let errno: Errno = Errno.OK;

/** Sets `errno`, and returns FAILED. */
export function fail(error: Errno): i32 {
  errno = error;
  return FAILED;
}

/** Where system calls store a number. */
export const RESULT = memory.data(sizeof<u64>(), 8);

/** For a call with no result: 0, or FAILED. */
export function check(error: Errno): i32 {
  return error ? fail(error) : 0;
}

/** For a call that has stored a count or a descriptor at RESULT: that, or FAILED. */
export function counted(error: Errno): i32 {
  return error ? fail(error) : load<i32>(RESULT);
}

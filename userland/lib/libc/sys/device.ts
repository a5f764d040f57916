/** Device numbers. The major one picks a driver, and the minor one a unit. */
import { MINOR_BITS } from "../../../../abi/stat";

export const MINOR_MAX = (1 << MINOR_BITS) - 1;
export const MAJOR_MAX = i32.MAX_VALUE >> MINOR_BITS;

export function makedev(major: i32, minor: i32): i32 {
  return (major << MINOR_BITS) | minor;
}

export function major(device: i32): i32 {
  return device >>> MINOR_BITS;
}

export function minor(device: i32): i32 {
  return device & MINOR_MAX;
}

/** Access to the current process's memory, which is a Wasm memory apart from the kernel's. */
import { Errno } from "../../../abi/errno";
import { addressOf, Bytes } from "../bytes";
import * as host from "../host";
import { curthread } from "../sched/thread";
import { alloca } from "../stack";

/** Whether a range lies inside the process's memory. That only grows, so a yes needs no host call. */
export function isUserRange(address: usize, length: u64): bool {
  const end = u64(address) + length;
  if (end <= curthread.userSize) return true;
  curthread.userSize = u64(host.user_size(f64(end)));
  return end <= curthread.userSize;
}

export function copyin(user: usize, kernel: usize, length: i32): Errno {
  if (!isUserRange(user, u32(length))) return Errno.EFAULT;
  host.copy_in(user, kernel, length);
  return Errno.OK;
}

/** For a range that has been checked already. */
export function copyinBytes(user: usize, length: i32): Bytes {
  const bytes = new StaticArray<u8>(length);
  assert(copyin(user, addressOf(bytes), length) == Errno.OK, "copyinBytes of an unchecked range");
  return bytes;
}

export function copyout(kernel: usize, user: usize, length: i32): Errno {
  if (!isUserRange(user, u32(length))) return Errno.EFAULT;
  host.copy_out(kernel, user, length);
  return Errno.OK;
}

export function copyout32(value: u32, user: usize): Errno {
  if (!isUserRange(user, sizeof<u32>())) return Errno.EFAULT;
  host.store_word(user, value);
  return Errno.OK;
}

export function copyout64(value: u64, user: usize): Errno {
  const record = alloca(sizeof<u64>());
  store<u64>(record, value);
  return copyout(record, user, sizeof<u64>());
}

/**
 * The stack: room for what a C kernel would make a local variable, such as a uio or a path.
 *
 * AssemblyScript puts every object on the collector's heap, and a small read has no time for that.
 * Room here costs an addition. It lasts until the system call returns, even if that is only to sleep,
 * so nothing that outlives the call may point into it. `new` is always safe, and serves where speed
 * does not matter.
 */
import { alignUp } from "./bytes";
import { STACK_SIZE } from "./limits";

const STACK = memory.data(STACK_SIZE, sizeof<u64>());
let used = 0;

/** A system call is starting. */
export function resetStack(): void {
  used = 0;
}

/** `size` bytes, which hold whatever was last there. */
export function alloca(size: i32): usize {
  // The collector runs only between calls, so its heap serves for what does not fit.
  if (size > STACK_SIZE - used) return changetype<usize>(new ArrayBuffer(size));
  const address = STACK + used;
  used += alignUp(size, sizeof<u64>());
  return address;
}

/** For a loop: gives back what `alloca` returned, and all that was taken after it. */
export function freea(address: usize): void {
  if (address - STACK < usize(used)) used = i32(address - STACK);
}

/** `size` zeroed bytes, for a small structure. */
export function blankRecord(size: i32): usize {
  const record = alloca(alignUp(size, sizeof<u64>()));
  for (let i = 0; i < size; i += sizeof<u64>()) store<u64>(record + i, 0);
  return record;
}

/** A T whose fields are all zero. No constructor runs, and T may have no virtual methods. */
export function local<T>(): T {
  return changetype<T>(blankRecord(i32(offsetof<T>())));
}

/** A tiny module with the userland's settings and heap. */
export * from "./common.as";
export { stack_bottom, stack_pointer } from "../../../userland/lib/libc/crt/heap";

/** Lets the checker look at the stack pointer in the middle of a call. */
declare function look(): void;

const TEXT = "static data";

export function staticData(): usize {
  return changetype<usize>(TEXT);
}

export function heapBase(): usize {
  return __heap_base;
}

/** asc gives both of these a frame, for `text`. Only the first needs it. */
export function allocating(): i32 {
  const text = TEXT.repeat(2);
  look();
  return text.length;
}

export function notAllocating(): i32 {
  const text = TEXT;
  look();
  return text.indexOf("data");
}

/** A tiny module with the kernel's settings, heap and collector. */
import { heapBytes } from "../../../kernel/base/collector";

export * from "./common.as";
export { heap_end } from "../../../kernel/base/heap";

export function countedBytes(): usize {
  return heapBytes;
}

export function collect(): void {
  __collect();
}

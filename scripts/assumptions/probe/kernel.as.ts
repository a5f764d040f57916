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

class Local {
  count: i64 = 0;
  name: string | null = null;

  rename(name: string): void {
    this.name = name;
    this.count++;
  }
}

/** Uses a Local that is only zeroed room, between bytes that nothing may touch. */
export function worksWithoutHeader(): bool {
  const MARGIN = 32;
  const size = offsetof<Local>();
  const room = heap.alloc(MARGIN + size + MARGIN);
  memory.fill(room, 0xff, MARGIN + size + MARGIN);
  memory.fill(room + MARGIN, 0, size);

  const local = changetype<Local>(room + MARGIN);
  if (local.count != 0 || local.name !== null) return false;
  local.rename("a".repeat(2));
  for (let i: usize = 0; i < usize(MARGIN); i++)
    if (load<u8>(room + i) != 0xff || load<u8>(room + MARGIN + size + i) != 0xff) return false;
  return local.count == 1 && local.name == "aa";
}

/** Reads a program's file, and skips its `.debug_*` sections, which may be half of it. */
import { startsWith, toBytes } from "../base/bytes.js";
import type { Routine } from "../binding/routine.js";
import { MAGIC, Reader, SectionId, truncated, VERSION } from "../wasm/binary.js";

/** Room for a section's id and size, and for the start of a custom section's name. */
const HEADER_MAX = 32;
const DEBUG_PREFIX = toBytes(".debug_");

/** Fills some of `into` from `offset` in the file, and returns how much; 0 at the end. */
export type ReadAt = (into: Uint8Array, offset: number) => Routine<number>;

/** What is left unread is zeros, so every section is still in its place. Throws a LoadError. */
export function* readModule(readAt: ReadAt, size: number): Routine<Uint8Array<ArrayBuffer>> {
  let bytes = new Uint8Array(size);
  let done = 0;
  function* readUpTo(end: number): Routine {
    while (done < Math.min(end, bytes.length)) {
      const count = yield* readAt(bytes.subarray(done), done);
      if (count > 0) done += count;
      else bytes = bytes.subarray(0, done);
    }
  }

  const start = MAGIC.length + VERSION.length;
  yield* readUpTo(start);
  if (!startsWith(bytes, [...MAGIC, ...VERSION])) return bytes.subarray(0, done);
  const sections = new Reader(bytes);
  for (sections.position = start; sections.position < bytes.length;) {
    yield* readUpTo(sections.position + HEADER_MAX);
    const id: SectionId = sections.byte();
    const contents = sections.take(sections.number());
    // Not even a custom section can be empty. This ends the walk at a hole.
    if (id === SectionId.Custom && contents.length === 0) throw truncated();
    const isForDebuggers = id === SectionId.Custom && startsWith(contents.subarray(1), DEBUG_PREFIX);
    if (isForDebuggers) done = Math.max(done, sections.position);
    else yield* readUpTo(sections.position);
  }
  return bytes;
}

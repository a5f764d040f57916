/**
 * Files mapped into a process's memory.
 *
 * Wasm has no MMU, so nothing faults and no page is marked dirty. A mapping is a copy, made when the
 * file is mapped. For a shared one the kernel keeps a second copy, its baseline, and finds what the
 * program has changed by comparing the two. Only those bytes of the file are changed, so that what
 * others have meanwhile written to it survives.
 */
import { Errno } from "../../abi/errno";
import { Mount } from "../../vfs/mount";
import { Vnode } from "../../vfs/vnode";
import { VOP_LOCK, VOP_UNLOCK } from "../../vfs/vop";
import { VOP_GETPAGES, VOP_PUTPAGES } from "../../vfs/vop-storage";
import { sameBytes } from "../base/bytes";
import { Direction, Uio } from "../base/io/uio";
import { copyin } from "../base/io/usermem";
import { baselineQuota, mappingQuota, memoryQuota } from "../base/limits";
import { alloca, freea } from "../base/stack";
import { OpenFile } from "../file/file";

/** A mapping is compared with its baseline this many bytes at a time. */
const WINDOW_SIZE = 4096;

/** The pieces of a mapping that munmap has split share one baseline. */
class Baseline {
  references: i32 = 0;

  private constructor(
    readonly data: usize,
    private readonly size: i32,
  ) {}

  /** Null if there is not the memory. */
  static allocate(size: i32): Baseline | null {
    if (!baselineQuota.hasRoom(size) || !memoryQuota.charge(size)) return null;
    baselineQuota.charge(size);
    return new Baseline(heap.alloc(size), size);
  }

  release(): void {
    if (--this.references > 0) return;
    heap.free(this.data);
    baselineQuota.refund(this.size);
    memoryQuota.refund(this.size);
  }
}

/** Copies part of a file into the current process's memory. What lies past its end is zeros. */
function pageIn(vp: Vnode, offset: i64, address: usize, length: i32): Errno {
  const uio = Uio.at(offset);
  return uio.setUserBuffer(Direction.Read, address, length) || transferPages(vp, uio);
}

export function transferPages(vp: Vnode, uio: Uio): Errno {
  VOP_LOCK(vp);
  const error = uio.direction == Direction.Read ? VOP_GETPAGES(vp, uio) : VOP_PUTPAGES(vp, uio);
  VOP_UNLOCK(vp);
  return error;
}

/** A shared mapping. Its methods other than `release` are for the process that is making a call. */
export class Mapping {
  /** Whoever makes one has charged it to `mappingQuota`. */
  private constructor(
    readonly file: OpenFile,
    private readonly offset: i64,
    readonly start: usize,
    readonly end: usize,
    /** Null if the program may not write. */
    private readonly baseline: Baseline | null,
    /** Where the baseline has the byte at `start`. */
    private readonly baselineStart: usize,
  ) {
    file.retain();
    if (baseline) baseline.references++;
  }

  /** Takes the memory as it is now to be what the file holds. Null if a limit is in the way. */
  static create(file: OpenFile, offset: i64, start: usize, length: i32, writable: bool): Mapping | null {
    if (!mappingQuota.hasRoom(1)) return null;
    const baseline = writable ? Baseline.allocate(length) : null;
    if (writable && !baseline) return null;
    if (baseline) copyin(start, baseline.data, length);
    mappingQuota.charge(1);
    return new Mapping(file, offset, start, start + length, baseline, baseline ? baseline.data : 0);
  }

  /** For a child, whose memory will be what its parent's is now. */
  copy(): Mapping | null {
    return Mapping.create(
      this.file,
      this.offset,
      this.start,
      i32(this.end - this.start),
      this.baseline != null,
    );
  }

  /** A new mapping of part of this one, which is about to be released. */
  piece(start: usize, end: usize): Mapping {
    const skipped = start - this.start;
    mappingQuota.force(1);
    return new Mapping(
      this.file,
      this.offset + skipped,
      start,
      end,
      this.baseline,
      this.baselineStart + skipped,
    );
  }

  release(): void {
    const baseline = this.baseline;
    if (baseline) baseline.release();
    mappingQuota.refund(1);
    this.file.release();
  }

  /** Writes to the file what the program has changed between two addresses. The baseline is its progress. */
  writeBack(start: usize, end: usize): Errno {
    let error = Errno.OK;
    for (let at = start; this.baseline && at < end && !error;) {
      const length = i32(min<usize>(WINDOW_SIZE, end - at));
      const window = alloca(length);
      error = copyin(at, window, length) || this.writeChanges(window, at - this.start, length);
      freea(window);
      at += length;
    }
    return error;
  }

  /** Reads the file afresh between two addresses. */
  refresh(start: usize, end: usize): Errno {
    const skipped = start - this.start;
    const length = i32(end - start);
    const error = pageIn(this.file.vnode!, this.offset + skipped, start, length);
    if (this.baseline) copyin(start, this.baselineStart + skipped, length);
    return error;
  }

  /** `window` has the `length` bytes that lie `skipped` bytes into the mapping. However they differ, it takes one write. */
  private writeChanges(window: usize, skipped: usize, length: i32): Errno {
    const old = this.baselineStart + skipped;
    if (sameBytes(window, old, length)) return Errno.OK;
    let first = 0;
    let end = length;
    while (!differ(window, old, first)) first++;
    while (!differ(window, old, end - 1)) end--;

    // The file's bytes behind the window, into which the program's changes are put.
    const merged = alloca(length);
    const vp = this.file.vnode!;
    const offset = this.offset + skipped + first;
    let error = transferPages(vp, Uio.kernel(Direction.Read, merged + first, end - first, offset));
    if (error) return error;
    for (let i = first; i < end; i++) if (differ(window, old, i)) store<u8>(merged + i, load<u8>(window + i));
    error = transferPages(vp, Uio.kernel(Direction.Write, merged + first, end - first, offset));
    if (!error) memory.copy(old, window, length);
    return error;
  }
}

function differ(left: usize, right: usize, index: i32): bool {
  return load<u8>(left + index) != load<u8>(right + index);
}

/** The shared mappings of one process. No two overlap. A private mapping is just memory, and is not here. */
export class MappingTable {
  readonly mappings: Mapping[] = [];

  /** Tries them all, and returns the first error. */
  writeBack(): Errno {
    let firstError = Errno.OK;
    for (let i = 0; i < this.mappings.length; i++) {
      const mapping = this.mappings[i];
      const error = mapping.writeBack(mapping.start, mapping.end);
      if (error == Errno.WouldSleep) return error;
      if (!firstError) firstError = error;
    }
    return firstError;
  }

  /** Writes back and forgets whatever lies between two addresses. Errors: ENOMEM, or the file's. */
  unmap(start: usize, end: usize): Errno {
    let firstError = Errno.OK;
    for (let i = this.mappings.length - 1; i >= 0; i--) {
      const mapping = this.mappings[i];
      if (mapping.end <= start || mapping.start >= end) continue;
      if (mapping.start < start && mapping.end > end && !mappingQuota.hasRoom(1)) return Errno.ENOMEM;
      const error = mapping.writeBack(max(start, mapping.start), min(end, mapping.end));
      if (error == Errno.WouldSleep) return error;
      if (!firstError) firstError = error;
      this.mappings.splice(i, 1);
      if (mapping.start < start) this.mappings.push(mapping.piece(mapping.start, start));
      if (mapping.end > end) this.mappings.push(mapping.piece(end, mapping.end));
      mapping.release();
    }
    return firstError;
  }

  /** For fork. Null if ENOMEM. */
  copy(): MappingTable | null {
    const table = new MappingTable();
    for (let i = 0; i < this.mappings.length; i++) {
      const mapping = this.mappings[i].copy();
      if (!mapping) {
        table.clear();
        return null;
      }
      table.mappings.push(mapping);
    }
    return table;
  }

  /** For a forced unmount. What was mapped stays in the program's memory, as if privately. */
  forget(mount: Mount): void {
    for (let i = this.mappings.length - 1; i >= 0; i--)
      if (this.mappings[i].file.vnode!.mount == mount) this.mappings.splice(i, 1)[0].release();
  }

  /** Forgets them all, and writes nothing. */
  clear(): void {
    while (this.mappings.length > 0) this.mappings.pop().release();
  }
}

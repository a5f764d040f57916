/**
 * Files mapped into a process's memory.
 *
 * Wasm has no MMU, so nothing faults and no page is marked dirty. A mapping is a copy, made when the
 * file is mapped. For a shared one the kernel keeps a second copy, its twin, and finds what the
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
import { mappingQuota, memoryQuota, twinQuota } from "../base/limits";
import { OpenFile } from "../file/file";

/** A mapping is compared with its twin this many bytes at a time. */
const WINDOW_SIZE = 4096;
const WINDOW = memory.data(WINDOW_SIZE, 8);
/** The file's bytes behind the window, as the program's changes are put into them. */
const MERGED = memory.data(WINDOW_SIZE, 8);
const uio = new Uio();

/** The pieces of a mapping that munmap has split share one twin. */
class Twin {
  references: i32 = 0;

  private constructor(
    readonly data: usize,
    private readonly size: i32,
  ) {}

  /** Null if there is not the memory. */
  static allocate(size: i32): Twin | null {
    if (!twinQuota.hasRoom(size) || !memoryQuota.charge(size)) return null;
    twinQuota.charge(size);
    return new Twin(heap.alloc(size), size);
  }

  release(): void {
    if (--this.references > 0) return;
    heap.free(this.data);
    twinQuota.refund(this.size);
    memoryQuota.refund(this.size);
  }
}

/** Copies part of a file into the current process's memory. What lies past its end is zeros. */
export function pageIn(vp: Vnode, offset: i64, address: usize, length: i32): Errno {
  return uio.setUserBuffer(Direction.Read, address, length) || transferPages(vp, offset);
}

/** Carries out `uio`, at `offset` in the file. */
function transferPages(vp: Vnode, offset: i64): Errno {
  uio.offset = offset;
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
    private readonly twin: Twin | null,
    /** Where the twin has the byte at `start`. */
    private readonly twinStart: usize,
  ) {
    file.retain();
    if (twin) twin.references++;
  }

  /** Takes the memory as it is now to be what the file holds. Null if a limit is in the way. */
  static create(file: OpenFile, offset: i64, start: usize, length: i32, writable: bool): Mapping | null {
    if (!mappingQuota.hasRoom(1)) return null;
    const twin = writable ? Twin.allocate(length) : null;
    if (writable && !twin) return null;
    if (twin) copyin(start, twin.data, length);
    mappingQuota.charge(1);
    return new Mapping(file, offset, start, start + length, twin, twin ? twin.data : 0);
  }

  /** For a child, whose memory will be what its parent's is now. */
  copy(): Mapping | null {
    return Mapping.create(this.file, this.offset, this.start, i32(this.end - this.start), this.twin != null);
  }

  /** A new mapping of part of this one, which is about to be released. */
  piece(start: usize, end: usize): Mapping {
    const skipped = start - this.start;
    mappingQuota.force(1);
    return new Mapping(this.file, this.offset + skipped, start, end, this.twin, this.twinStart + skipped);
  }

  release(): void {
    const twin = this.twin;
    if (twin) twin.release();
    mappingQuota.refund(1);
    this.file.release();
  }

  /** Writes to the file what the program has changed between two addresses. */
  writeBack(start: usize, end: usize): Errno {
    let error = Errno.OK;
    for (let at = start; this.twin && at < end && !error;) {
      const length = i32(min<usize>(WINDOW_SIZE, end - at));
      error = copyin(at, WINDOW, length) || this.writeChanges(at - this.start, length);
      at += length;
    }
    return error;
  }

  /** Reads the file afresh between two addresses. */
  refresh(start: usize, end: usize): Errno {
    const skipped = start - this.start;
    const length = i32(end - start);
    const error = pageIn(this.file.vnode!, this.offset + skipped, start, length);
    if (this.twin) copyin(start, this.twinStart + skipped, length);
    return error;
  }

  /** WINDOW has the `length` bytes that lie `skipped` bytes into the mapping. However they differ, it takes one write. */
  private writeChanges(skipped: usize, length: i32): Errno {
    const old = this.twinStart + skipped;
    if (sameBytes(WINDOW, old, length)) return Errno.OK;
    let first = 0;
    let end = length;
    while (!hasChanged(old, first)) first++;
    while (!hasChanged(old, end - 1)) end--;

    let error = this.transferMerged(Direction.Read, skipped, first, end);
    if (error) return error;
    for (let i = first; i < end; i++) if (hasChanged(old, i)) store<u8>(MERGED + i, load<u8>(WINDOW + i));
    error = this.transferMerged(Direction.Write, skipped, first, end);
    if (!error) memory.copy(old, WINDOW, length);
    return error;
  }

  private transferMerged(direction: Direction, skipped: usize, first: i32, end: i32): Errno {
    uio.setKernelBuffer(direction, MERGED + first, end - first);
    return transferPages(this.file.vnode!, this.offset + skipped + first);
  }
}

/** Whether a byte of WINDOW differs from the twin's, which has the window's bytes at `old`. */
function hasChanged(old: usize, index: i32): bool {
  return load<u8>(WINDOW + index) != load<u8>(old + index);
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

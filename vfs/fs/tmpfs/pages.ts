/**
 * The contents of a tmpfs file: a sparse set of pages, outside the collector's heap.
 *
 * A page is allocated only as far as it has been written, so a small file costs little. Whatever
 * lies beyond that, or in no page, reads as zeros.
 */
import { Errno } from "../../../abi/errno";
import * as host from "../../../kernel/base/host";
import { Uio, uiomove, uiomoveZeros } from "../../../kernel/base/io/uio";
import { diskQuota } from "../../../kernel/base/limits";
import { alloca, freea } from "../../../kernel/base/stack";

const PAGE_SHIFT = 14;
const PAGE_SIZE = 1 << PAGE_SHIFT;
const MIN_CAPACITY = 64;
const NO_BLOB = -1;

/** Pages in all files, for finding leaks. */
export let livePages = 0;

/** The header of a page. Its bytes follow. */
@unmanaged
class Page {
  capacity: i32;
  /** The bytes that have been written, counted from the start of the page. */
  filled: i32;

  get data(): usize {
    return changetype<usize>(this) + offsetof<Page>();
  }
}

export class PageStore {
  /** The capacity of all its pages, which is what the disk quota has been charged. */
  allocated: i64 = 0;
  /** Most files fit in page 0, and never need the map. */
  private first: Page | null = null;
  private rest: Map<i64, usize> | null = null;
  /** A byte array in the host, part of which stands in for missing pages. */
  private blob: i32 = NO_BLOB;
  private blobStart: u32 = 0;
  blobSize: i64 = 0;

  /** Takes its contents from the host, copying a page only when it is written. */
  attachBlob(blob: i32, start: i64, size: i64): void {
    this.blobStart = u32(start);
    this.blob = blob;
    this.blobSize = size;
  }

  /** Reads `length` bytes at `uio.offset`. */
  read(uio: Uio, length: i32): void {
    while (length > 0) {
      const index = uio.offset >> PAGE_SHIFT;
      const start = i32(uio.offset & (PAGE_SIZE - 1));
      const count = min(length, PAGE_SIZE - start);
      const page = this.find(index);
      const stored = max(0, min(count, (page ? page.filled : this.blobBytesIn(index)) - start));
      if (page) uiomove(page.data + start, stored, uio);
      else if (stored > 0) this.readFromBlob(stored, uio);
      if (stored < count) uiomoveZeros(count - stored, uio);
      length -= count;
    }
  }

  /** Writes all that is left of `uio`. Errors: ENOSPC. */
  write(uio: Uio): Errno {
    while (uio.resid > 0) {
      const start = i32(uio.offset & (PAGE_SIZE - 1));
      const count = min(uio.resid, PAGE_SIZE - start);
      const page = this.reserve(uio.offset >> PAGE_SHIFT, start + count);
      if (!page) return Errno.ENOSPC;
      if (start > page.filled) memory.fill(page.data + page.filled, 0, start - page.filled);
      uiomove(page.data + start, count, uio);
      page.filled = max(page.filled, start + count);
    }
    return Errno.OK;
  }

  /** Forgets everything from `size` on. `oldSize` bounds the search. */
  shrink(size: i64, oldSize: i64): void {
    this.blobSize = min(this.blobSize, size);
    const partial = this.find(size >> PAGE_SHIFT);
    if (partial) partial.filled = min(partial.filled, i32(size & (PAGE_SIZE - 1)));

    const from = (size + PAGE_SIZE - 1) >> PAGE_SHIFT;
    const to = oldSize >> PAGE_SHIFT;
    const rest = this.rest;
    if (!rest || to - from < rest.size) {
      for (let index = from; index <= (rest ? to : 0); index++) this.free(index);
      return;
    }
    // The range is mostly holes, so it is quicker to look at the pages there are.
    if (from == 0) this.free(0);
    const indexes = rest.keys();
    for (let i = 0; i < indexes.length; i++) if (indexes[i] >= from) this.free(indexes[i]);
  }

  private find(index: i64): Page | null {
    if (index == 0) return this.first;
    const rest = this.rest;
    return rest && rest.has(index) ? changetype<Page>(rest.get(index)) : null;
  }

  private readFromBlob(length: i32, uio: Uio): void {
    const buffer = alloca(length);
    host.blob_read(this.blob, this.blobStart + u32(uio.offset), buffer, length);
    uiomove(buffer, length, uio);
    freea(buffer);
  }

  /** Copies the blob's part of a page to `buffer`, and returns its length. */
  private readBlob(index: i64, buffer: usize): i32 {
    const length = this.blobBytesIn(index);
    if (length > 0) host.blob_read(this.blob, this.blobStart + u32(index << PAGE_SHIFT), buffer, length);
    return length;
  }

  private blobBytesIn(index: i64): i32 {
    return i32(max<i64>(0, min<i64>(PAGE_SIZE, this.blobSize - (index << PAGE_SHIFT))));
  }

  /** The page at `index`, with room for `needed` bytes; null if the disk is full. */
  private reserve(index: i64, needed: i32): Page | null {
    const old = this.find(index);
    if (old && old.capacity >= needed) return old;

    // A file that has filled the page before this one will probably fill this one too.
    const before = !old && index > 0 ? this.find(index - 1) : null;
    let capacity = before && before.filled == PAGE_SIZE ? PAGE_SIZE : MIN_CAPACITY;
    while (capacity < max(needed, this.blobBytesIn(index))) capacity *= 2;
    const growth = capacity - (old ? old.capacity : 0);
    if (!diskQuota.charge(growth)) return null;
    this.allocated += growth;

    const size = offsetof<Page>() + capacity;
    const page = changetype<Page>(old ? heap.realloc(changetype<usize>(old), size) : heap.alloc(size));
    page.capacity = capacity;
    if (!old) {
      page.filled = this.readBlob(index, page.data);
      livePages++;
    }
    this.record(index, page);
    return page;
  }

  private record(index: i64, page: Page): void {
    if (index == 0) {
      this.first = page;
      return;
    }
    if (!this.rest) this.rest = new Map<i64, usize>();
    this.rest!.set(index, changetype<usize>(page));
  }

  private free(index: i64): void {
    const page = this.find(index);
    if (!page) return;
    if (index == 0) this.first = null;
    else this.rest!.delete(index);
    diskQuota.refund(page.capacity);
    this.allocated -= page.capacity;
    livePages--;
    heap.free(changetype<usize>(page));
  }
}

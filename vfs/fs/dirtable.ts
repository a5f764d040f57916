/**
 * A directory's names in memory: hashed for lookup, and in order of arrival for reading.
 *
 * Each name gets a cookie that is never reused, so a reader's position keeps its meaning when
 * names come and go.
 */
import { Errno } from "../../abi/errno";
import { addressOf, Bytes, hashBytes } from "../../kernel/base/bytes";
import { ComponentName, ISWHITEOUT } from "../componentname";
import { DirentSink, FIRST_COOKIE } from "../dirent";
import { vref } from "../lifecycle";
import { Vnode } from "../vnode";

export class DirEntry {
  nextInBucket: DirEntry | null = null;
  removed: bool = false;

  constructor(
    readonly name: Bytes,
    readonly hash: u32,
    readonly cookie: i64,
    /** Null for a whiteout, and in a table that only remembers names. */
    public vnode: Vnode | null,
  ) {}
}

const MIN_BUCKETS = 4;

export class DirTable {
  /** The number of names. */
  count: i32 = 0;
  /** In cookie order. Removed entries stay until they are the majority. */
  entries: DirEntry[] = [];
  private buckets: StaticArray<DirEntry | null> = new StaticArray<DirEntry | null>(MIN_BUCKETS);
  private nextCookie: i64 = FIRST_COOKIE;

  find(cn: ComponentName): DirEntry | null {
    let entry = this.buckets[this.bucketOf(cn.hash)];
    while (entry && !(entry.hash == cn.hash && cn.is(entry.name))) entry = entry.nextInBucket;
    return entry;
  }

  add(name: Bytes, vnode: Vnode | null): DirEntry {
    if (this.count >= this.buckets.length) this.rebuild();
    const entry = new DirEntry(name, hashBytes(addressOf(name), name.length), this.nextCookie++, vnode);
    this.insert(entry);
    this.count++;
    return entry;
  }

  remove(entry: DirEntry): void {
    const bucket = this.bucketOf(entry.hash);
    let previous = this.buckets[bucket]!;
    if (previous == entry) {
      this.buckets[bucket] = entry.nextInBucket;
    } else {
      while (previous.nextInBucket != entry) previous = previous.nextInBucket!;
      previous.nextInBucket = entry.nextInBucket;
    }
    entry.removed = true;
    entry.vnode = null;
    entry.nextInBucket = null;
    if (2 * --this.count + MIN_BUCKETS < this.entries.length) this.rebuild();
  }

  /** The index in `entries` of the first whose cookie is at least `cookie`. */
  indexOf(cookie: i64): i32 {
    let low = 0;
    let high = this.entries.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.entries[middle].cookie < cookie) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The lookup operation, for a table that holds vnodes. */
  lookup(cn: ComponentName): Errno {
    const entry = this.find(cn);
    if (entry && !entry.vnode) cn.flags |= ISWHITEOUT;
    if (!entry || !entry.vnode) return Errno.ENOENT;
    cn.result = vref(entry.vnode!);
    return Errno.OK;
  }

  /** The readdir operation, for a table that holds vnodes. */
  readdir(sink: DirentSink): Errno {
    for (let i = this.indexOf(sink.cookie); i < this.entries.length; i++) {
      const entry = this.entries[i];
      const vp = entry.vnode;
      if (!vp) continue;
      if (!sink.add(addressOf(entry.name), entry.name.length, vp.fileid, vp.type, entry.cookie + 1)) {
        return Errno.OK;
      }
    }
    sink.eof = true;
    return Errno.OK;
  }

  private bucketOf(hash: u32): i32 {
    return hash & (this.buckets.length - 1);
  }

  private insert(entry: DirEntry): void {
    const bucket = this.bucketOf(entry.hash);
    entry.nextInBucket = this.buckets[bucket];
    this.buckets[bucket] = entry;
    this.entries.push(entry);
  }

  /** Drops removed entries, and sizes the hash table to twice what is left. */
  private rebuild(): void {
    let size = MIN_BUCKETS;
    while (size < 2 * this.count) size *= 2;
    const old = this.entries;
    this.entries = [];
    this.buckets = new StaticArray<DirEntry | null>(size);
    for (let i = 0; i < old.length; i++) if (!old[i].removed) this.insert(old[i]);
  }
}

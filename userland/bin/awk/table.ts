/** awk's arrays: hash tables that keep their entries in the order of insertion. */
import { code, isDigit } from "../../lib/libc/string/bytes";
import { allocate, Counted, noteAllocation } from "./heap";
import {
  asText,
  isNumber,
  isText,
  number,
  parseNumber,
  release,
  retain,
  stringValue,
  toText,
  UNSET,
  Value,
} from "./value";

@unmanaged
class Entry {
  /** First, so that an entry's address is its cell. */
  value: Value;
  /** UNSET once it is deleted. */
  key: Value;
  hash: u32;
  /** The next in its bucket. */
  next: Entry | null;
}

const FIRST_CAPACITY = 8;
const KEY_DIGITS_MAX = 9;
const KEY_LIMIT: f64 = 1e9;
const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
export const ABSENT: usize = 0;

/** A subscript is a string. One that spells a natural number is kept as that number, which spares converting it. */
function keyOf(subscript: Value): Value {
  const real = reinterpret<f64>(subscript);
  if (real >= 0 && real < KEY_LIMIT && real == trunc(real)) return number(abs(real));
  const text = toText(subscript);
  let digits = 0;
  while (digits < min(text.length, KEY_DIGITS_MAX) && isDigit(text.byte(digits))) digits++;
  const isNatural = digits == text.length && (digits == 1 || (digits > 1 && text.byte(0) != code("0")));
  return isNatural ? number(parseNumber(text.address, digits)) : stringValue(text);
}

function hashOf(key: Value): u32 {
  // Consecutive numbers go in consecutive buckets, and the upper bits keep strides from colliding.
  if (isNumber(key)) {
    const natural = u32(reinterpret<f64>(key));
    return natural + u32(((natural >> 6) * HASH_MULTIPLIER) >> 32);
  }
  const text = asText(key);
  let hash = u64(text.length);
  let i = 0;
  for (; i + 8 <= text.length; i += 8)
    hash = rotl<u64>((hash ^ load<u64>(text.address + i)) * HASH_MULTIPLIER, 32);
  for (; i < text.length; i++) hash = rotl<u64>(hash, 8) ^ text.byte(i);
  return u32(((hash ^ (hash >> 32)) * HASH_MULTIPLIER) >> 32);
}

@unmanaged
export class Table extends Counted {
  count: i32;
  /** Entries in use, with the deleted ones. */
  used: i32;
  private capacity: i32;
  /** One block holds `capacity` entries, and then as many buckets. */
  private entries: usize;

  static create(): Table {
    const table = changetype<Table>(allocate(offsetof<Table>(), true));
    table.count = table.used = table.capacity = 0;
    return table;
  }

  /** For an index below `used`. UNSET if that entry has been deleted. */
  keyAt(index: i32): Value {
    return this.entry(index).key;
  }

  valueAt(index: i32): Value {
    return this.entry(index).value;
  }

  /** The element's cell, or ABSENT. */
  find(subscript: Value): usize {
    const key = keyOf(subscript);
    return this.count == 0 ? ABSENT : load<usize>(this.linkTo(key, hashOf(key)));
  }

  /** The element's cell, which is made if need be. It stays where it is until another is made. */
  cell(subscript: Value): usize {
    const key = keyOf(subscript);
    const hash = hashOf(key);
    const found = this.count == 0 ? ABSENT : load<usize>(this.linkTo(key, hash));
    if (found != ABSENT) return found;
    if (this.used == this.capacity) this.rebuild();
    this.count++;
    return this.append(retain(key), hash, UNSET);
  }

  remove(subscript: Value): void {
    if (this.count == 0) return;
    const key = keyOf(subscript);
    const link = this.linkTo(key, hashOf(key));
    const entry = load<Entry | null>(link);
    if (!entry) return;
    store<Entry | null>(link, entry.next);
    erase(entry);
    this.count--;
  }

  clear(): void {
    for (let i = 0; i < this.used; i++) erase(this.entry(i));
    if (this.capacity > 0) heap.free(this.entries);
    this.count = this.used = this.capacity = 0;
  }

  private entry(index: i32): Entry {
    return changetype<Entry>(this.entries + index * offsetof<Entry>());
  }

  private bucket(hash: u32): usize {
    return this.entries + this.capacity * offsetof<Entry>() + (hash & (this.capacity - 1)) * sizeof<usize>();
  }

  /** The address of the pointer to the entry for `key`, or of the null that ends its bucket. */
  private linkTo(key: Value, hash: u32): usize {
    let link = this.bucket(hash);
    for (let entry = load<Entry | null>(link); entry; entry = load<Entry | null>(link)) {
      if (entry.key == key) break;
      if (
        entry.hash == hash &&
        isText(key) &&
        isText(entry.key) &&
        asText(key).compare(asText(entry.key)) == 0
      )
        break;
      link = changetype<usize>(entry) + offsetof<Entry>("next");
    }
    return link;
  }

  private append(key: Value, hash: u32, value: Value): usize {
    const entry = this.entry(this.used++);
    entry.value = value;
    entry.key = key;
    entry.hash = hash;
    entry.next = load<Entry | null>(this.bucket(hash));
    store<Entry>(this.bucket(hash), entry);
    return changetype<usize>(entry);
  }

  /** Makes room for as many entries again, and drops the deleted ones. */
  private rebuild(): void {
    const old = this.entries;
    const oldUsed = this.used;
    this.used = 0;
    this.capacity = FIRST_CAPACITY;
    while (this.capacity < 2 * this.count) this.capacity *= 2;
    const size = this.capacity * i32(offsetof<Entry>() + sizeof<usize>());
    this.entries = heap.alloc(size);
    noteAllocation(size);
    memory.fill(this.bucket(0), 0, this.capacity * sizeof<usize>());
    for (let i = 0; i < oldUsed; i++) {
      const entry = changetype<Entry>(old + i * offsetof<Entry>());
      if (entry.key != UNSET) this.append(entry.key, entry.hash, entry.value);
    }
    if (oldUsed > 0) heap.free(old);
  }
}

function erase(entry: Entry): void {
  release(entry.key);
  release(entry.value);
  entry.key = entry.value = UNSET;
}

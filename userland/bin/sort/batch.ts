/**
 * Lines that are sorted in memory. Their text lies end to end and stays put. What a merge sort moves is
 * a small record for each, with a number that summarizes a key, so that it need not look at the text.
 * Records that tie get new summaries, of more of the key or of the next key, and are sorted again.
 */
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { countByte, memchr } from "../../lib/libc/string/memory";
import { yieldPoint } from "../../lib/libc/sys/sched";
import { Tie } from "./key";
import { LineWriter, Order } from "./order";

@unmanaged
class LineRecord {
  summary: u64;
  offset: i32;
  length: i32;
}

const RECORD_SIZE: usize = offsetof<LineRecord>();
/** So many bytes of records are sorted by insertion. */
const SHORT_RUN: usize = 8 * RECORD_SIZE;
/** Lines that still tie after so many summaries are compared in full. This also limits the recursion. */
const MOST_ROUNDS = 24;
/** In place of the first key to compare in full: records with equal summaries are left in their order. */
const NO_KEY = -1;

function recordAt(address: usize): LineRecord {
  return changetype<LineRecord>(address);
}

function copyRecord(to: usize, from: usize): void {
  store<u64>(to, load<u64>(from));
  store<u64>(to + sizeof<u64>(), load<u64>(from + sizeof<u64>()));
}

export class Batch {
  private readonly text: ByteBuffer = new ByteBuffer();
  private readonly records: ByteBuffer = new ByteBuffer();
  private readonly spare: ByteBuffer = new ByteBuffer();
  private comparedKey: i32 = NO_KEY;

  constructor(private readonly order: Order) {}

  /** The bytes in use. */
  get size(): i32 {
    return this.text.length + this.records.length;
  }

  /** Takes whole lines until its size reaches `limit`, and returns where it stopped. */
  add(start: usize, end: usize, limit: i32): usize {
    const records = this.records;
    const delimiter = this.order.delimiter;
    const room =
      min(countByte(start, i32(end - start), delimiter), limit / i32(RECORD_SIZE)) * i32(RECORD_SIZE);
    const first = records.reserve(room);
    let line = start;
    let to = first;
    for (
      const free = usize(limit - this.size);
      to < first + room && line - start + (to - first) < free;
      to += RECORD_SIZE
    ) {
      const record = recordAt(to);
      record.offset = this.text.length + i32(line - start);
      record.length = memchr(line, i32(end - line), delimiter);
      line += record.length + 1;
    }
    records.length += i32(to - first);
    this.text.append(start, i32(line - start));
    return line;
  }

  /** Writes the lines in order, and forgets them. Equal lines stay in the order they came in. */
  drain(writer: LineWriter): void {
    const start = this.records.address;
    const end = start + this.records.length;
    this.spare.reserve(this.records.length / 2 + i32(RECORD_SIZE));
    this.sortByKey(start, end, 0, 0, 0);
    const text = this.text.address;
    for (let at = start; at < end; at += RECORD_SIZE) {
      writer.write(text + recordAt(at).offset, recordAt(at).length);
    }
    this.text.clear();
    this.records.clear();
  }

  /** The lines are equal in the keys before `index`, and in the parts of that key before `part`. */
  private sortByKey(start: usize, end: usize, index: i32, part: i32, round: i32): void {
    const keys = this.order.keys;
    const key = keys[index];
    const text = this.text.address;
    for (let at = start; at < end; at += RECORD_SIZE) {
      const line = text + recordAt(at).offset;
      recordAt(at).summary = key.summarize(line, line + recordAt(at).length, part);
    }
    this.sortWith(start, end, NO_KEY);

    for (let stop = start; start < end; start = stop) {
      const summary = recordAt(start).summary;
      while (stop < end && recordAt(stop).summary == summary) stop += RECORD_SIZE;
      if (stop - start == RECORD_SIZE) continue;
      const tie = round < MOST_ROUNDS ? key.tieAt(summary) : Tie.Unknown;
      if (tie == Tie.Unknown) this.sortWith(start, stop, index);
      else if (tie == Tie.NextPart) this.sortByKey(start, stop, index, part + 1, round + 1);
      else if (index + 1 < keys.length) this.sortByKey(start, stop, index + 1, 0, round + 1);
    }
  }

  private sortWith(start: usize, end: usize, comparedKey: i32): void {
    this.comparedKey = comparedKey;
    this.sort(start, end, this.spare.address);
    yieldPoint();
  }

  /** `spare` has room for half of the records, and for one at least. */
  private sort(start: usize, end: usize, spare: usize): void {
    if (end - start <= SHORT_RUN) return this.sortByInsertion(start, end, spare);
    const middle = start + ((end - start) / RECORD_SIZE / 2) * RECORD_SIZE;
    this.sort(start, middle, spare);
    this.sort(middle, end, spare);
    this.merge(start, middle, end, spare);
    yieldPoint();
  }

  private sortByInsertion(start: usize, end: usize, spare: usize): void {
    for (let next = start + RECORD_SIZE; next < end; next += RECORD_SIZE) {
      copyRecord(spare, next);
      let hole = next;
      for (; hole > start && this.precedes(spare, hole - RECORD_SIZE); hole -= RECORD_SIZE) {
        copyRecord(hole, hole - RECORD_SIZE);
      }
      copyRecord(hole, spare);
    }
  }

  /** The left half moves to `spare`. The output then never catches up with what is left of the right. */
  private merge(start: usize, middle: usize, end: usize, spare: usize): void {
    if (!this.precedes(middle, middle - RECORD_SIZE)) return;
    memory.copy(spare, start, middle - start);
    const leftEnd = spare + (middle - start);
    let left = spare;
    let to = start;
    for (let right = middle; left < leftEnd && right < end; to += RECORD_SIZE) {
      if (this.precedes(right, left)) {
        copyRecord(to, right);
        right += RECORD_SIZE;
      } else {
        copyRecord(to, left);
        left += RECORD_SIZE;
      }
    }
    memory.copy(to, left, leftEnd - left);
  }

  @inline
  private precedes(leftAddress: usize, rightAddress: usize): bool {
    const left = recordAt(leftAddress);
    const right = recordAt(rightAddress);
    if (left.summary != right.summary) return left.summary < right.summary;
    return this.comparedKey != NO_KEY && this.compareInFull(left, right) < 0;
  }

  private compareInFull(left: LineRecord, right: LineRecord): i32 {
    const text = this.text.address;
    return this.order.compare(
      text + left.offset,
      left.length,
      text + right.offset,
      right.length,
      this.comparedKey,
    );
  }
}

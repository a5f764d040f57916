/** The first half of compression: finds where the input repeats itself. */
import { ByteBuffer } from "../libc/string/bytes";
import { BlockWriter } from "./block";
import { MATCH_MAX, WINDOW_SIZE } from "./format";

export const FASTEST_LEVEL = 1;
export const DEFAULT_LEVEL = 6;
export const BEST_LEVEL = 9;

/** By level: how many earlier places are tried for each match. */
const TRIES: StaticArray<i32> = [0, 2, 4, 8, 12, 24, 64, 128, 512, 2048];
/** By level: a match shorter than this is given up if the next byte starts a longer one. */
const LAZY_BELOW: StaticArray<i32> = [0, 0, 0, 0, 8, 16, 32, 64, MATCH_MAX, MATCH_MAX];

/** The levels that are not lazy save time by leaving the inside of a longer match out of the chains. */
const SKIPPED_ABOVE = 8;

/** The bytes that are hashed, and so the shortest match that is found. */
const HASHED = 4;
const HASH_BITS = 15;
/** 2³² divided by the golden ratio, which scatters similar keys well. */
const HASH_MULTIPLIER: u32 = 0x9e3779b1;
/** A multiple of WINDOW_SIZE, so that sliding leaves each position's slot in `previous` where it is. */
const BUFFER_SIZE = 8 * WINDOW_SIZE;
/** Too far back to match. */
const NOWHERE = -WINDOW_SIZE;

export class Deflater {
  private readonly blocks: BlockWriter = new BlockWriter();
  /** The last WINDOW_SIZE bytes that were compressed, and then those that are waiting. */
  private readonly buffer: ByteBuffer = new ByteBuffer(BUFFER_SIZE + sizeof<u64>());
  /** The first position that is not compressed, and the first that is not in a chain. */
  private position: i32 = 0;
  private chained: i32 = 0;
  /** Positions with one hash form a chain, from the latest back. */
  private readonly latest: StaticArray<i32> = new StaticArray<i32>(1 << HASH_BITS).fill(NOWHERE);
  private readonly previous: StaticArray<i32> = new StaticArray<i32>(WINDOW_SIZE);
  /** Of the match that `findMatch` last found. */
  private distance: i32 = 0;

  constructor(private readonly level: i32) {}

  /** Compressed bytes collect here, for the caller to take away. */
  get output(): ByteBuffer {
    return this.blocks.output.bytes;
  }

  write(address: usize, length: i32): void {
    const buffer = this.buffer;
    for (let done = 0; done < length;) {
      if (buffer.length == BUFFER_SIZE) {
        this.compress(false);
        this.slide();
      }
      const count = min(length - done, BUFFER_SIZE - buffer.length);
      buffer.append(address + done, count);
      done += count;
    }
  }

  finish(): void {
    this.compress(true);
  }

  private compress(isLast: bool): void {
    const buffer = this.buffer;
    do {
      const start = this.position;
      this.fillBlock();
      this.blocks.endBlock(
        buffer.address + start,
        this.position - start,
        isLast && this.position == buffer.length,
      );
    } while (this.position < buffer.length);
  }

  private fillBlock(): void {
    const blocks = this.blocks;
    const tries = TRIES[this.level];
    const lazyBelow = LAZY_BELOW[this.level];
    let position = this.position;
    // The length of a match at `position`, if one is known already.
    let known = 0;
    while (position < this.buffer.length && !blocks.isFull) {
      const length = known || this.findMatch(position, HASHED - 1, tries);
      const distance = this.distance;
      known = length > 0 && length < lazyBelow ? this.findMatch(position + 1, length, tries >> 1) : 0;
      if (length == 0 || known > 0) {
        blocks.addLiteral(load<u8>(this.buffer.address + position++));
      } else {
        blocks.addMatch(length, distance);
        position += length;
        if (lazyBelow == 0 && length > SKIPPED_ABOVE) this.chained = position - 1;
      }
    }
    this.position = position;
  }

  /** The length of the longest match at `position`, or 0 if none is longer than `toBeat`. */
  private findMatch(position: i32, toBeat: i32, tries: i32): i32 {
    const base = this.buffer.address;
    const limit = min(this.buffer.length - position, MATCH_MAX);
    if (limit <= toBeat) return 0;
    const latest = this.latest;
    const previous = this.previous;
    for (let next = this.chained; next <= position; next++) {
      const hash = (load<u32>(base + next) * HASH_MULTIPLIER) >> (32 - HASH_BITS);
      unchecked((previous[next & (WINDOW_SIZE - 1)] = latest[hash]));
      unchecked((latest[hash] = next));
    }
    this.chained = position + 1;

    let best = toBeat;
    let candidate = position;
    while (tries-- > 0 && best < limit) {
      candidate = unchecked(previous[candidate & (WINDOW_SIZE - 1)]);
      if (position - candidate >= WINDOW_SIZE) break;
      // Most candidates fail on the bytes that would make them the best.
      const tail = base + best + 1 - HASHED;
      if (load<u32>(tail + candidate) != load<u32>(tail + position)) continue;
      const length = commonLength(base + candidate, base + position, limit);
      if (length <= best) continue;
      best = length;
      this.distance = position - candidate;
    }
    return best > toBeat ? best : 0;
  }

  private slide(): void {
    const buffer = this.buffer;
    const shift = BUFFER_SIZE - WINDOW_SIZE;
    memory.copy(buffer.address, buffer.address + shift, WINDOW_SIZE);
    buffer.length = this.position = WINDOW_SIZE;
    this.chained -= shift;
    shiftPositions(this.latest, shift);
    shiftPositions(this.previous, shift);
  }
}

function shiftPositions(positions: StaticArray<i32>, shift: i32): void {
  for (let i = 0; i < positions.length; i++) {
    const position = unchecked(positions[i]);
    unchecked((positions[i] = position >= shift ? position - shift : NOWHERE));
  }
}

function commonLength(left: usize, right: usize, limit: i32): i32 {
  for (let length = 0; length < limit; length += sizeof<u64>()) {
    const difference = load<u64>(left + length) ^ load<u64>(right + length);
    if (difference != 0) return min(length + (i32(ctz(difference)) >> 3), limit);
  }
  return limit;
}

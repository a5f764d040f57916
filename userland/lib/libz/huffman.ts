/** Canonical Huffman codes, in which the lengths alone settle every code. */
import { CODE_BITS_MAX, lowBits } from "./format";

const SYMBOL_BITS = 9;

export class HuffmanCode {
  /** By symbol. A length of 0 means that it has no code. */
  readonly lengths: StaticArray<i32>;
  /** With the bit that is sent first lowest. */
  readonly codes: StaticArray<i32>;
  /** How many codes there are of each length. */
  readonly counts: StaticArray<i32> = new StaticArray<i32>(CODE_BITS_MAX + 1);

  constructor(symbols: i32) {
    this.lengths = new StaticArray<i32>(symbols);
    this.codes = new StaticArray<i32>(symbols);
  }

  /** Derives the codes. False if the lengths ask for more than there are, or leave gaps among several. */
  assign(): bool {
    const lengths = this.lengths;
    const counts = this.counts.fill(0);
    for (let symbol = 0; symbol < lengths.length; symbol++) counts[lengths[symbol]]++;
    const next = new StaticArray<i32>(CODE_BITS_MAX + 1);
    let end = 0;
    for (let length = 1; length <= CODE_BITS_MAX; length++) {
      next[length] = end << 1;
      end = next[length] + counts[length];
    }
    for (let symbol = 0; symbol < lengths.length; symbol++)
      this.codes[symbol] = reverse(next[lengths[symbol]]++, lengths[symbol]);
    return end == 1 << CODE_BITS_MAX || lengths.length - counts[0] <= 1;
  }

  /** Makes a code of at most `limit` bits for symbols of these frequencies. */
  fit(frequencies: StaticArray<i32>, limit: i32): void {
    const leaves = new Array<i32>();
    for (let symbol = 0; symbol < frequencies.length; symbol++) {
      if (frequencies[symbol] > 0) leaves.push((frequencies[symbol] << SYMBOL_BITS) | symbol);
    }
    // A tree needs two leaves.
    for (let symbol = 0; leaves.length < 2; symbol++) if (frequencies[symbol] == 0) leaves.push(symbol);
    leaves.sort();
    this.lengths.fill(0);
    // Evening out the weights makes the tree shallower.
    let evenness = 0;
    while (this.grow(leaves, evenness) > limit) evenness++;
    this.assign();
  }

  /**
   * Huffman's algorithm: joins the two lightest trees until one is left, and returns its depth.
   * Joined trees come out in order of weight, so the lightest is the first of them or the first leaf.
   */
  private grow(leaves: i32[], evenness: i32): i32 {
    const count = leaves.length;
    const root = 2 * count - 2;
    const weights = new StaticArray<i32>(root + 1);
    const parents = new StaticArray<i32>(root + 1);
    for (let i = 0; i < count; i++) weights[i] = max(leaves[i] >> (SYMBOL_BITS + evenness), 1);
    for (let node = count, leaf = 0, joined = count; node <= root; node++) {
      for (let side = 0; side < 2; side++) {
        const child =
          leaf < count && (joined == node || weights[leaf] <= weights[joined]) ? leaf++ : joined++;
        weights[node] += weights[child];
        parents[child] = node;
      }
    }
    const depths = new StaticArray<i32>(root + 1);
    for (let node = root - 1; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
    for (let i = 0; i < count; i++) this.lengths[lowBits(leaves[i], SYMBOL_BITS)] = depths[i];
    return depths[0];
  }
}

function reverse(code: i32, length: i32): i32 {
  let reversed = 0;
  for (let i = 0; i < length; i++) reversed = (reversed << 1) | ((code >> i) & 1);
  return reversed;
}

/** A decoded entry is a symbol, shifted up by this much, and the length of its code. */
export const ENTRY_SHIFT = 4;
/** The symbol of bits that are no code. */
export const NO_SYMBOL = 0x1ff;
const TABLE_BITS = 11;

/** Short codes, which are the frequent ones, are decoded by a single look in a table. */
export class HuffmanDecoder {
  /** By the next TABLE_BITS bits: an entry, or 0 if the code is longer. */
  private readonly table: StaticArray<u16> = new StaticArray<u16>(1 << TABLE_BITS);
  /** The symbols of the longer codes, in order of code. */
  private readonly rare: i32[] = [];

  constructor(private readonly code: HuffmanCode) {
    const lengths = code.lengths;
    for (let symbol = 0; symbol < lengths.length; symbol++) {
      const length = lengths[symbol];
      if (length == 0 || length > TABLE_BITS) continue;
      const entry = u16((symbol << ENTRY_SHIFT) | length);
      for (let i = code.codes[symbol]; i < 1 << TABLE_BITS; i += 1 << length)
        unchecked((this.table[i] = entry));
    }
    for (let length = TABLE_BITS + 1; length <= CODE_BITS_MAX; length++) {
      for (let symbol = 0; symbol < lengths.length; symbol++)
        if (lengths[symbol] == length) this.rare.push(symbol);
    }
  }

  get address(): usize {
    return changetype<usize>(this.table);
  }

  /** The entry for the code that `bits` begin with. */
  decode(bits: i32): i32 {
    const entry = lookUp(this.address, bits);
    if (entry != 0) return entry;
    // `rank` is the place of the bits so far among the codes of their length, and beyond them.
    for (let length = 1, rank = 0, passed = 0; length <= CODE_BITS_MAX; length++, bits >>= 1) {
      const count = this.code.counts[length];
      rank = (rank << 1) | (bits & 1);
      if (rank < count) return (this.rare[passed + rank] << ENTRY_SHIFT) | length;
      rank -= count;
      if (length > TABLE_BITS) passed += count;
    }
    return (NO_SYMBOL << ENTRY_SHIFT) | CODE_BITS_MAX;
  }
}

/** The quick half of `decode`, given the decoder's address. */
export function lookUp(table: usize, bits: i32): i32 {
  return load<u16>(table + (lowBits(bits, TABLE_BITS) << 1));
}

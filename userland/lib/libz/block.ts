/** The second half of compression: writes literals and matches as whichever kind of block is shortest. */
import { BitWriter } from "./bits";
import {
  BlockType,
  CODE_BITS_MAX,
  DISTANCE_COUNT_BITS,
  DISTANCE_PRECISION,
  DISTANCE_SYMBOLS,
  END_OF_BLOCK,
  extraBits,
  FEW_ZEROS,
  FIRST_LENGTH,
  FIXED_DISTANCE_BITS,
  FIXED_LITERAL_SYMBOLS,
  fixedLiteralBits,
  HEADER_CODE_BITS_MAX,
  HEADER_COUNT_BITS,
  HEADER_LENGTH_BITS,
  HEADER_ORDER,
  HEADER_SYMBOLS,
  HEADER_SYMBOLS_MIN,
  LENGTH_PRECISION,
  LITERAL_COUNT_BITS,
  LITERAL_SYMBOLS,
  LONGEST_LENGTH,
  lowBits,
  MANY_ZEROS,
  MATCH_MAX,
  MATCH_MIN,
  REPEAT_PREVIOUS,
  runExtraBits,
  shortestRun,
  STORED_MAX,
  symbolOf,
} from "./format";
import { HuffmanCode } from "./huffman";

const TOKENS_MAX = 32 << 10;
/** A token is a distance, shifted up by this much, and a length; or a distance of 0 and a literal. */
const DISTANCE_SHIFT = 9;
/** An item of a header is its extra bits, shifted up by this much, and its symbol. */
const EXTRA_SHIFT = 5;
/** A stored block's length and its complement. */
const STORED_HEADER_BITS = 32;

function lengthSymbol(length: i32): i32 {
  return length == MATCH_MAX ? LONGEST_LENGTH : FIRST_LENGTH + symbolOf(length - MATCH_MIN, LENGTH_PRECISION);
}

function lengthExtraBits(symbol: i32): i32 {
  return symbol == LONGEST_LENGTH ? 0 : extraBits(symbol - FIRST_LENGTH, LENGTH_PRECISION);
}

export class BlockWriter {
  readonly output: BitWriter = new BitWriter();
  private readonly tokens: StaticArray<i32> = new StaticArray<i32>(TOKENS_MAX);
  private count: i32 = 0;
  private readonly literalFrequencies: StaticArray<i32> = new StaticArray<i32>(LITERAL_SYMBOLS);
  private readonly distanceFrequencies: StaticArray<i32> = new StaticArray<i32>(DISTANCE_SYMBOLS);
  private readonly literals: HuffmanCode = new HuffmanCode(FIXED_LITERAL_SYMBOLS);
  private readonly distances: HuffmanCode = new HuffmanCode(DISTANCE_SYMBOLS);

  get isFull(): bool {
    return this.count == TOKENS_MAX;
  }

  addLiteral(byte: i32): void {
    unchecked((this.tokens[this.count++] = byte));
    unchecked(this.literalFrequencies[byte]++);
  }

  addMatch(length: i32, distance: i32): void {
    unchecked((this.tokens[this.count++] = (distance << DISTANCE_SHIFT) | length));
    const literalSymbol = lengthSymbol(length);
    const distanceSymbol = symbolOf(distance - 1, DISTANCE_PRECISION);
    unchecked(this.literalFrequencies[literalSymbol]++);
    unchecked(this.distanceFrequencies[distanceSymbol]++);
  }

  /** Writes out the tokens, which stand for the `length` bytes at `address`. */
  endBlock(address: usize, length: i32, isLast: bool): void {
    this.literalFrequencies[END_OF_BLOCK] = 1;
    this.useFixedCodes();
    const fixedBits = this.codedBits();
    this.literals.fit(this.literalFrequencies, CODE_BITS_MAX);
    this.distances.fit(this.distanceFrequencies, CODE_BITS_MAX);
    const header = new DynamicHeader(this.literals, this.distances);
    const dynamicBits = header.bits + this.codedBits();

    if (8 * length + STORED_HEADER_BITS < min(fixedBits, dynamicBits)) {
      this.putStored(address, length, isLast);
    } else {
      this.output.reserve(dynamicBits);
      this.putType(dynamicBits < fixedBits ? BlockType.Dynamic : BlockType.Fixed, isLast);
      if (dynamicBits < fixedBits) header.put(this.output);
      else this.useFixedCodes();
      this.putTokens();
    }
    if (isLast) this.output.alignToByte();
    this.count = 0;
    this.literalFrequencies.fill(0);
    this.distanceFrequencies.fill(0);
  }

  private useFixedCodes(): void {
    for (let i = 0; i < FIXED_LITERAL_SYMBOLS; i++) this.literals.lengths[i] = fixedLiteralBits(i);
    this.distances.lengths.fill(FIXED_DISTANCE_BITS);
    this.literals.assign();
    this.distances.assign();
  }

  private codedBits(): i32 {
    let bits = 0;
    for (let i = 0; i < LITERAL_SYMBOLS; i++)
      bits += this.literalFrequencies[i] * (this.literals.lengths[i] + lengthExtraBits(i));
    for (let i = 0; i < DISTANCE_SYMBOLS; i++) {
      bits += this.distanceFrequencies[i] * (this.distances.lengths[i] + extraBits(i, DISTANCE_PRECISION));
    }
    return bits;
  }

  private putType(type: BlockType, isLast: bool): void {
    this.output.put((type << 1) | i32(isLast), 3);
  }

  private putStored(address: usize, length: i32, isLast: bool): void {
    const output = this.output;
    for (let done = 0; done < length; done += STORED_MAX) {
      const count = min(length - done, STORED_MAX);
      output.reserve(STORED_HEADER_BITS);
      this.putType(BlockType.Stored, isLast && done + count == length);
      output.alignToByte();
      output.put(count, 16);
      output.put(count ^ STORED_MAX, 16);
      output.bytes.append(address + done, count);
    }
    output.reserve(0);
  }

  private putTokens(): void {
    const output = this.output;
    for (let i = 0; i < this.count; i++) {
      const token = unchecked(this.tokens[i]);
      const distance = token >> DISTANCE_SHIFT;
      if (distance == 0) {
        putSymbol(output, this.literals, token, 0, 0);
        continue;
      }
      const length = lowBits(token, DISTANCE_SHIFT);
      let symbol = lengthSymbol(length);
      putSymbol(output, this.literals, symbol, length - MATCH_MIN, lengthExtraBits(symbol));
      symbol = symbolOf(distance - 1, DISTANCE_PRECISION);
      putSymbol(output, this.distances, symbol, distance - 1, extraBits(symbol, DISTANCE_PRECISION));
    }
    putSymbol(output, this.literals, END_OF_BLOCK, 0, 0);
  }
}

/** Puts a symbol's code, and then the lowest `extra` bits of `value`. */
function putSymbol(output: BitWriter, code: HuffmanCode, symbol: i32, value: i32, extra: i32): void {
  const length = unchecked(code.lengths[symbol]);
  output.put(unchecked(code.codes[symbol]) | (lowBits(value, extra) << length), length + extra);
}

/** The lengths of a block's two codes, with runs shortened, in a code of their own. */
class DynamicHeader {
  /** Its size. */
  bits: i32 = 0;
  private readonly items: i32[] = [];
  private readonly frequencies: StaticArray<i32> = new StaticArray<i32>(HEADER_SYMBOLS);
  private readonly code: HuffmanCode = new HuffmanCode(HEADER_SYMBOLS);
  private literalCount: i32 = 0;
  private distanceCount: i32 = 0;
  private headerCount: i32 = HEADER_SYMBOLS;

  constructor(literals: HuffmanCode, distances: HuffmanCode) {
    this.literalCount = this.addLengths(literals.lengths);
    this.distanceCount = this.addLengths(distances.lengths);
    const code = this.code;
    code.fit(this.frequencies, HEADER_CODE_BITS_MAX);
    while (code.lengths[HEADER_ORDER[this.headerCount - 1]] == 0) this.headerCount--;
    this.bits =
      LITERAL_COUNT_BITS + DISTANCE_COUNT_BITS + HEADER_COUNT_BITS + HEADER_LENGTH_BITS * this.headerCount;
    for (let i = 0; i < HEADER_SYMBOLS; i++)
      this.bits += this.frequencies[i] * (code.lengths[i] + runExtraBits(i));
  }

  put(output: BitWriter): void {
    output.put(this.literalCount - FIRST_LENGTH, LITERAL_COUNT_BITS);
    output.put(this.distanceCount - 1, DISTANCE_COUNT_BITS);
    output.put(this.headerCount - HEADER_SYMBOLS_MIN, HEADER_COUNT_BITS);
    for (let i = 0; i < this.headerCount; i++)
      output.put(this.code.lengths[HEADER_ORDER[i]], HEADER_LENGTH_BITS);
    for (let i = 0; i < this.items.length; i++) {
      const symbol = lowBits(this.items[i], EXTRA_SHIFT);
      putSymbol(output, this.code, symbol, this.items[i] >> EXTRA_SHIFT, runExtraBits(symbol));
    }
  }

  /** Leaves off the zeros at the end, and returns how many lengths remain. */
  private addLengths(lengths: StaticArray<i32>): i32 {
    let count = lengths.length;
    while (lengths[count - 1] == 0) count--;
    for (let i = 0; i < count;) {
      const length = lengths[i];
      let run = 1;
      while (i + run < count && lengths[i + run] == length) run++;
      const symbol = length != 0 ? REPEAT_PREVIOUS : run < shortestRun(MANY_ZEROS) ? FEW_ZEROS : MANY_ZEROS;
      const isRun = run >= shortestRun(symbol) && (length == 0 || (i > 0 && lengths[i - 1] == length));
      const extra = isRun ? min(run - shortestRun(symbol), (1 << runExtraBits(symbol)) - 1) : 0;
      this.items.push(isRun ? (extra << EXTRA_SHIFT) | symbol : length);
      this.frequencies[isRun ? symbol : length]++;
      i += isRun ? shortestRun(symbol) + extra : 1;
    }
    return count;
  }
}

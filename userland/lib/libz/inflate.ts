/** Decompression, a chunk at a time. */
import { ByteBuffer } from "../libc/string/bytes";
import { CHUNK_SIZE } from "../libc/sys/files";
import { BitReader, peekBits } from "./bits";
import {
  baseOf,
  BlockType,
  DISTANCE_COUNT_BITS,
  DISTANCE_PRECISION,
  DISTANCE_SYMBOLS,
  END_OF_BLOCK,
  extraBits,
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
  MATCH_MAX,
  MATCH_MIN,
  REPEAT_PREVIOUS,
  runExtraBits,
  shortestRun,
  STORED_MAX,
  WINDOW_SIZE,
} from "./format";
import { ENTRY_SHIFT, HuffmanCode, HuffmanDecoder, lookUp, NO_SYMBOL } from "./huffman";

const DAMAGED = "invalid compressed data--format violated";
/** Decoding stops once the window is this full. The last match may run over. */
const WINDOW_LIMIT = WINDOW_SIZE + 2 * CHUNK_SIZE;

enum Stop {
  EndOfBlock,
  WindowFull,
  NeedsInput,
  Damaged,
}

export class Inflater {
  /** The chunk that `nextChunk` made. */
  address: usize = 0;
  length: i32 = 0;

  /** Recent output, for matches to refer to. */
  private readonly window: ByteBuffer = new ByteBuffer(WINDOW_LIMIT + MATCH_MAX + sizeof<u64>());
  private isLastBlock: bool = false;
  /** What is left of a stored block. */
  private stored: i32 = 0;
  /** Set while in a coded block. */
  private literals: HuffmanDecoder | null = null;
  private distances: HuffmanDecoder | null = null;

  constructor(private readonly input: BitReader) {}

  /** Gets ready for another stream. */
  reset(): void {
    this.window.clear();
    this.isLastBlock = false;
  }

  /** False at the end of the stream, and once the input has a `problem`. */
  nextChunk(): bool {
    const window = this.window;
    if (window.length >= WINDOW_LIMIT) {
      memory.copy(window.address, window.address + window.length - WINDOW_SIZE, WINDOW_SIZE);
      window.length = WINDOW_SIZE;
    }
    const start = window.length;
    while (window.length == start && this.input.problem == "") {
      if (this.literals) this.continueCodedBlock();
      else if (this.stored > 0) this.continueStoredBlock();
      else if (this.isLastBlock) break;
      else this.startBlock();
    }
    this.address = window.address + start;
    this.length = window.length - start;
    return this.length > 0;
  }

  private startBlock(): void {
    const input = this.input;
    this.isLastBlock = input.take(1) == 1;
    const type = input.take(2);
    if (type == BlockType.Stored) {
      input.alignToByte();
      this.stored = input.take(16);
      if ((this.stored ^ input.take(16)) != STORED_MAX) input.fail(DAMAGED);
      return;
    }
    const literals = new HuffmanCode(FIXED_LITERAL_SYMBOLS);
    const distances = new HuffmanCode(1 << FIXED_DISTANCE_BITS);
    if (type == BlockType.Fixed) {
      for (let i = 0; i < FIXED_LITERAL_SYMBOLS; i++) literals.lengths[i] = fixedLiteralBits(i);
      distances.lengths.fill(FIXED_DISTANCE_BITS);
    }
    const hasLengths =
      type == BlockType.Fixed || (type == BlockType.Dynamic && this.readLengths(literals, distances));
    if (hasLengths && literals.assign() && distances.assign()) {
      this.literals = new HuffmanDecoder(literals);
      this.distances = new HuffmanDecoder(distances);
    } else {
      input.fail(DAMAGED);
    }
  }

  private readLengths(literals: HuffmanCode, distances: HuffmanCode): bool {
    const input = this.input;
    const literalCount = FIRST_LENGTH + input.take(LITERAL_COUNT_BITS);
    const total = literalCount + 1 + input.take(DISTANCE_COUNT_BITS);
    const headerCount = HEADER_SYMBOLS_MIN + input.take(HEADER_COUNT_BITS);
    const header = new HuffmanCode(HEADER_SYMBOLS);
    for (let i = 0; i < headerCount; i++) header.lengths[HEADER_ORDER[i]] = input.take(HEADER_LENGTH_BITS);
    if (!header.assign()) return false;

    const decoder = new HuffmanDecoder(header);
    for (let i = 0, length = 0; i < total;) {
      if (!input.need(HEADER_CODE_BITS_MAX)) return false;
      const entry = decoder.decode(input.peek());
      const symbol = entry >> ENTRY_SHIFT;
      if (symbol == NO_SYMBOL || (symbol == REPEAT_PREVIOUS && i == 0)) return false;
      input.take(lowBits(entry, ENTRY_SHIFT));
      if (symbol != REPEAT_PREVIOUS) length = symbol < REPEAT_PREVIOUS ? symbol : 0;
      const end = i + (symbol < REPEAT_PREVIOUS ? 1 : shortestRun(symbol) + input.take(runExtraBits(symbol)));
      if (end > total) return false;
      for (; i < end; i++) {
        if (i < literalCount) literals.lengths[i] = length;
        else distances.lengths[i - literalCount] = length;
      }
    }
    return true;
  }

  private continueStoredBlock(): void {
    const input = this.input;
    if (!input.need(8)) return;
    const count = min(min(this.stored, input.available >> 3), WINDOW_LIMIT - this.window.length);
    this.window.append(input.address, count);
    input.position += count << 3;
    this.stored -= count;
  }

  private continueCodedBlock(): void {
    const before = this.window.length;
    const stop = decodeSymbols(this.input, this.window, this.literals!, this.distances!);
    if (stop == Stop.EndOfBlock) this.literals = null;
    else if (stop == Stop.Damaged) this.input.fail(DAMAGED);
    else if (this.window.length == before) this.input.need(this.input.available + 1);
  }
}

/**
 * The inner loop. One look at the input gives enough bits for a whole match. If they turn out to
 * reach past what has been read, nothing is made of them, and they are decoded again later.
 */
function decodeSymbols(
  input: BitReader,
  window: ByteBuffer,
  literals: HuffmanDecoder,
  distances: HuffmanDecoder,
): Stop {
  const source = input.buffer.address;
  const end = input.position + input.available;
  const literalTable = literals.address;
  const distanceTable = distances.address;
  const start = window.address;
  let position = input.position;
  let out = start + window.length;
  let stop = Stop.WindowFull;
  while (out < start + WINDOW_LIMIT) {
    const bits = peekBits(source, position);
    let entry = lookUp(literalTable, i32(bits)) || literals.decode(i32(bits));
    let used = lowBits(entry, ENTRY_SHIFT);
    const symbol = entry >> ENTRY_SHIFT;
    if (symbol <= END_OF_BLOCK) {
      if (position + used > end) {
        stop = Stop.NeedsInput;
        break;
      }
      position += used;
      if (symbol == END_OF_BLOCK) {
        stop = Stop.EndOfBlock;
        break;
      }
      store<u8>(out++, symbol);
      continue;
    }

    let length = MATCH_MAX;
    if (symbol < LONGEST_LENGTH) {
      const extra = extraBits(symbol - FIRST_LENGTH, LENGTH_PRECISION);
      length =
        MATCH_MIN + baseOf(symbol - FIRST_LENGTH, LENGTH_PRECISION) + lowBits(i32(bits >> used), extra);
      used += extra;
    }
    entry = lookUp(distanceTable, i32(bits >> used)) || distances.decode(i32(bits >> used));
    used += lowBits(entry, ENTRY_SHIFT);
    const distanceSymbol = min(entry >> ENTRY_SHIFT, DISTANCE_SYMBOLS);
    const extra = extraBits(distanceSymbol, DISTANCE_PRECISION);
    const distance = 1 + baseOf(distanceSymbol, DISTANCE_PRECISION) + lowBits(i32(bits >> used), extra);
    used += extra;
    if (position + used > end || symbol >= LITERAL_SYMBOLS || distance > min(i32(out - start), WINDOW_SIZE)) {
      stop = position + used > end ? Stop.NeedsInput : Stop.Damaged;
      break;
    }
    position += used;
    copyMatch(out, distance, length);
    out += length;
  }
  input.position = position;
  window.length = i32(out - start);
  return stop;
}

/** A match may overlap its own output. Up to seven bytes beyond it are overwritten. */
function copyMatch(out: usize, distance: i32, length: i32): void {
  const from = out - distance;
  if (distance >= i32(sizeof<u64>()))
    for (let i = 0; i < length; i += sizeof<u64>()) store<u64>(out + i, load<u64>(from + i));
  else if (distance == 1) memory.fill(out, load<u8>(from), length);
  else for (let i = 0; i < length; i++) store<u8>(out + i, load<u8>(from + i));
}

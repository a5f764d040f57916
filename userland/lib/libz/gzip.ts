/** The gzip format (RFC 1952): one or more members, each a header, deflated data, a CRC and a size. */
import { Output } from "../libc/stdio/output";
import { ByteBuffer } from "../libc/string/bytes";
import { BitOrder, Crc } from "../libmd/crc";
import { BitReader } from "./bits";
import { BEST_LEVEL, Deflater, FASTEST_LEVEL } from "./deflate";
import { lowBits } from "./format";
import { Inflater } from "./inflate";

const MAGIC = 0x8b1f;
const METHOD_DEFLATE = 8;
const SYSTEM_UNIX = 3;
const HINT_BEST = 2;
const HINT_FASTEST = 4;

const HAS_HEADER_CRC = 0x02;
const HAS_EXTRA = 0x04;
const HAS_NAME = 0x08;
const HAS_COMMENT = 0x10;
const RESERVED_FLAGS = 0xe0;

const FIXED_HEADER_SIZE = 10;
const TRAILER_SIZE = 8;
/** Of a name in a header, no more than this is kept. */
const TEXT_MAX = 1024;
const CRC_START: u32 = 0xffffffff;

/** What both directions count. */
export class GzipStream {
  plainSize: i64 = 0;
  /** The bytes of a header and a trailer. */
  overhead: i32 = FIXED_HEADER_SIZE + TRAILER_SIZE;
  protected readonly crc: Crc = new Crc(BitOrder.LowFirst);

  protected account(address: usize, length: i32): void {
    this.crc.update(address, length);
    this.plainSize += length;
  }

  get checksum(): u32 {
    return ~this.crc.remainder;
  }
}

export class GzipWriter extends GzipStream {
  packedSize: i64 = 0;
  private readonly deflater: Deflater;

  /** `name` may be "", and `seconds`, the time of modification, 0. */
  constructor(
    private readonly output: Output,
    level: i32,
    name: string,
    seconds: u32,
  ) {
    super();
    this.deflater = new Deflater(level);
    this.crc.remainder = CRC_START;
    this.putNumber(MAGIC, 2);
    this.putNumber(METHOD_DEFLATE, 1);
    this.putNumber(name == "" ? 0 : HAS_NAME, 1);
    this.putNumber(seconds, 4);
    this.putNumber(level == BEST_LEVEL ? HINT_BEST : level == FASTEST_LEVEL ? HINT_FASTEST : 0, 1);
    this.putNumber(SYSTEM_UNIX, 1);
    if (name != "") this.deflater.output.put(name).push(0);
    this.overhead = this.deflater.output.length + TRAILER_SIZE;
  }

  write(address: usize, length: i32): void {
    this.account(address, length);
    this.deflater.write(address, length);
    this.drain();
  }

  finish(): void {
    this.deflater.finish();
    this.putNumber(this.checksum, 4);
    this.putNumber(u32(this.plainSize), 4);
    this.drain();
  }

  private putNumber(value: u32, size: i32): void {
    for (let i = 0; i < size; i++) this.deflater.output.push(value >> (8 * i));
  }

  private drain(): void {
    const bytes = this.deflater.output;
    this.output.write(bytes.address, bytes.length);
    this.packedSize += bytes.length;
    bytes.clear();
  }
}

/** Reads a file, and decompresses it if it is compressed. */
export class GzipReader extends GzipStream {
  /** The chunk that `nextChunk` found. */
  address: usize = 0;
  length: i32 = 0;
  /** From the first header: "" and 0 if it has none. */
  name: string = "";
  seconds: u32 = 0;
  /** Whether the last member was followed by anything but zeros. */
  hasGarbage: bool = false;
  readonly input: BitReader;
  private inflater: Inflater | null = null;
  /** What `plainSize` was when this member began; -1 after the last. */
  private memberStart: i64 = 0;

  constructor(fd: i32) {
    super();
    this.input = new BitReader(fd);
    if (!this.isAtMagic()) return this;
    this.inflater = new Inflater(this.input);
    this.readHeader(true);
  }

  get isCompressed(): bool {
    return this.inflater != null;
  }

  /** False at the end, and once `input` has a problem. */
  nextChunk(): bool {
    const inflater = this.inflater;
    if (!inflater) return this.nextRawChunk();
    while (this.memberStart >= 0 && this.input.problem == "") {
      if (inflater.nextChunk()) {
        this.address = inflater.address;
        this.length = inflater.length;
        this.account(this.address, this.length);
        return true;
      }
      this.endMember();
      inflater.reset();
    }
    return false;
  }

  private nextRawChunk(): bool {
    const input = this.input;
    if (!input.has(8)) return false;
    this.address = input.address;
    this.length = input.available >> 3;
    input.position += input.available;
    return true;
  }

  private isAtMagic(): bool {
    return this.input.has(16) && lowBits(this.input.peek(), 16) == MAGIC;
  }

  private readHeader(isFirst: bool): void {
    const input = this.input;
    this.crc.remainder = CRC_START;
    this.headerNumber(2);
    if (this.headerNumber(1) != METHOD_DEFLATE) input.fail("unknown compression method");
    const flags = this.headerNumber(1);
    if (flags & RESERVED_FLAGS) input.fail("unknown flags in the header");
    const seconds = this.headerNumber(4);
    this.headerNumber(2);
    if (flags & HAS_EXTRA) for (let left = this.headerNumber(2); left > 0; left--) this.headerNumber(1);
    const name = flags & HAS_NAME ? this.headerText() : "";
    if (flags & HAS_COMMENT) this.headerText();
    if (flags & HAS_HEADER_CRC && input.take(16) != lowBits(this.checksum, 16))
      input.fail("header checksum error");
    this.crc.remainder = CRC_START;
    this.memberStart = this.plainSize;
    if (!isFirst) return;
    this.name = name;
    this.seconds = seconds;
    this.overhead = i32(input.total) - (input.available >> 3) + TRAILER_SIZE;
  }

  /** Reads a number, and adds its bytes to the header's CRC. */
  private headerNumber(size: i32): u32 {
    const input = this.input;
    if (input.need(8 * size)) this.crc.update(input.address, size);
    return this.number(size);
  }

  private number(size: i32): u32 {
    let value: u32 = 0;
    for (let i = 0; i < size; i++) value |= this.input.take(8) << (8 * i);
    return value;
  }

  private headerText(): string {
    const text = new ByteBuffer();
    for (let byte = this.headerNumber(1); byte != 0; byte = this.headerNumber(1))
      if (text.length < TEXT_MAX) text.push(byte);
    return text.toString();
  }

  private endMember(): void {
    const input = this.input;
    input.alignToByte();
    if (this.number(4) != this.checksum) input.fail("invalid compressed data--crc error");
    if (this.number(4) != u32(this.plainSize - this.memberStart))
      input.fail("invalid compressed data--length error");
    this.memberStart = -1;
    if (input.problem != "") return;
    if (this.isAtMagic()) this.readHeader(false);
    else while (!this.hasGarbage && input.has(8)) this.hasGarbage = input.take(8) != 0;
  }
}

/** What dd's operands ask for. */
import { O_APPEND, O_DSYNC, O_NOFOLLOW, O_NONBLOCK, O_SYNC } from "../../../abi/fcntl";
import { diex, quoted } from "../../lib/libc/stdio/err";
import { Options } from "../../lib/libc/stdlib/getopt";
import { sizeArgument } from "../../lib/libc/stdlib/number";

export enum Flag {
  Block = 1 << 0,
  Unblock = 1 << 1,
  Lcase = 1 << 2,
  Ucase = 1 << 3,
  Swab = 1 << 4,
  Sync = 1 << 5,
  Noerror = 1 << 6,
  Notrunc = 1 << 7,
  Nocreat = 1 << 8,
  Excl = 1 << 9,
  Sparse = 1 << 10,
  Fsync = 1 << 11,
  Fdatasync = 1 << 12,
  Fullblock = 1 << 13,
}

/** In the order of their bits in Flag. */
const CONVERSIONS = "block,unblock,lcase,ucase,swab,sync,noerror,notrunc,nocreat,excl,sparse,fsync,fdatasync";
export const CHANGES_DATA = Flag.Block | Flag.Unblock | Flag.Lcase | Flag.Ucase | Flag.Swab;

/** Those beyond OPEN_FLAGS are dd's own, or ask for what is so already. */
const FILE_FLAGS =
  "append,sync,dsync,nonblock,nofollow,fullblock,count_bytes,skip_bytes,seek_bytes,direct,binary";
const OPEN_FLAGS: StaticArray<i32> = [O_APPEND, O_SYNC, O_DSYNC, O_NONBLOCK, O_NOFOLLOW];

const OPERANDS = "if,of,bs,ibs,obs,cbs,count,skip,iseek,seek,oseek,conv,iflag,oflag,status";
const DEFAULT_BLOCK = "512";
/** A block is held in memory. */
const BLOCK_MAX = (1 << 30) - 32;

export class Plan {
  /** "" for standard input and output. */
  inputPath: string = "";
  outputPath: string = "";
  /** For open. */
  inputFlags: i32 = 0;
  outputFlags: i32 = 0;
  // All in bytes.
  inputBlock: i32 = 0;
  outputBlock: i32 = 0;
  recordLength: i32 = 0;
  skip: i64 = 0;
  seek: i64 = 0;
  limit: i64 = i64.MAX_VALUE;
  /** Whether each block is written just as it was read. */
  keepsBlocks: bool = false;
  status: string = "";
  private flags: Flag = 0;

  constructor(private readonly options: Options) {
    for (let i = 0; i < options.operands.length; i++) {
      const operand = options.operands[i];
      const name = operand.substring(0, operand.indexOf("="));
      if (!OPERANDS.split(",").includes(name)) options.usageError(`unrecognized operand ${quoted(operand)}`);
      if (operand == name + "=") diex(`${quoted(operand)} needs a value`);
    }
    this.inputPath = this.value("if");
    this.outputPath = this.value("of");
    const levels = this.words("status", "none,noxfer,progress");
    if (levels.length > 0) this.status = levels.pop();
    this.readFlags();
    this.readSizes();
  }

  /** Whether any of `flags` is set. */
  has(flags: Flag): bool {
    return (this.flags & flags) != 0;
  }

  get inputName(): string {
    return quoted(this.inputPath != "" ? this.inputPath : "standard input");
  }

  get outputName(): string {
    return quoted(this.outputPath != "" ? this.outputPath : "standard output");
  }

  private readFlags(): void {
    const conversions = this.words("conv", CONVERSIONS);
    for (let i = 0; i < conversions.length; i++)
      this.flags |= 1 << CONVERSIONS.split(",").indexOf(conversions[i]);
    if (this.has(Flag.Block) && this.has(Flag.Unblock)) diex("cannot combine block and unblock");
    if (this.has(Flag.Lcase) && this.has(Flag.Ucase)) diex("cannot combine lcase and ucase");
    if (this.has(Flag.Excl) && this.has(Flag.Nocreat)) diex("cannot combine excl and nocreat");
    if (this.words("iflag").includes("fullblock")) this.flags |= Flag.Fullblock;
    this.inputFlags = openFlags(this.words("iflag"));
    this.outputFlags = openFlags(this.words("oflag"));
  }

  private readSizes(): void {
    this.inputBlock = blockSize(this.value("bs", this.value("ibs", DEFAULT_BLOCK)));
    this.outputBlock = blockSize(this.value("bs", this.value("obs", DEFAULT_BLOCK)));
    if (this.value("cbs") != "") this.recordLength = blockSize(this.value("cbs"));
    else this.flags &= ~(Flag.Block | Flag.Unblock);
    this.keepsBlocks = this.value("bs") != "" && !this.has(CHANGES_DATA);

    const input = this.words("iflag");
    this.skip = bytes(
      this.value("skip", this.value("iseek", "0")),
      input.includes("skip_bytes") ? 1 : this.inputBlock,
    );
    this.seek = bytes(
      this.value("seek", this.value("oseek", "0")),
      this.words("oflag").includes("seek_bytes") ? 1 : this.outputBlock,
    );
    if (this.value("count") != "")
      this.limit = bytes(this.value("count"), input.includes("count_bytes") ? 1 : this.inputBlock);
  }

  private values(name: string): string[] {
    const operands = this.options.operands;
    const values = new Array<string>();
    for (let i = 0; i < operands.length; i++) {
      if (operands[i].startsWith(name + "=")) values.push(operands[i].substring(name.length + 1));
    }
    return values;
  }

  private value(name: string, fallback: string = ""): string {
    const values = this.values(name);
    return values.length > 0 ? values.pop() : fallback;
  }

  /** The words of all the lists given for `name`, each of which must be among `known`. */
  private words(name: string, known: string = FILE_FLAGS): string[] {
    const values = this.values(name);
    const words = values.length > 0 ? values.join(",").split(",") : values;
    for (let i = 0; i < words.length; i++) {
      if (!known.split(",").includes(words[i]))
        this.options.usageError(`invalid ${name}: ${quoted(words[i])}`);
    }
    return words;
  }
}

function openFlags(words: string[]): i32 {
  const names = FILE_FLAGS.split(",");
  let flags = 0;
  for (let i = 0; i < OPEN_FLAGS.length; i++) if (words.includes(names[i])) flags |= OPEN_FLAGS[i];
  return flags;
}

/** The product of `unit` and the numbers in `text`. If it ends in B, it is in bytes already. */
function bytes(text: string, unit: i64): i64 {
  const factors = text.split("x");
  let product = text.endsWith("B") ? 1 : unit;
  for (let i = 0; i < factors.length; i++) {
    const factor = factors[i];
    const isPlainBytes = factor.endsWith("B") && "0123456789".includes(factor.charAt(factor.length - 2));
    product *= sizeArgument(
      isPlainBytes ? factor.slice(0, -1) : factor,
      "number",
      0,
      i64.MAX_VALUE / max<i64>(product, 1),
    );
  }
  return product;
}

function blockSize(text: string): i32 {
  const size = bytes(text, 1);
  if (size < 1 || size > BLOCK_MAX)
    diex(`invalid block size ${quoted(text)}: it must be from 1 byte to just under 1 GiB`);
  return i32(size);
}

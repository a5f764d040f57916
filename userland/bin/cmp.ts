import { R_OK, SEEK_CUR } from "../../abi/fcntl";
import { FAILED } from "../lib/libc/crt/errno";
import { setFailureStatus } from "../lib/libc/crt/exit";
import { warnx } from "../lib/libc/stdio/err";
import { formatInteger } from "../lib/libc/stdio/format";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ANY_BASE, sizeArgument } from "../lib/libc/stdlib/number";
import { NEWLINE } from "../lib/libc/string/bytes";
import { commonLength, countByte } from "../lib/libc/string/memory";
import { lseek } from "../lib/libc/sys/files";
import { access, fstat } from "../lib/libc/sys/stat";
import { caretNotation } from "../lib/libutil/text/dump";

const HELP = `usage: cmp [-bls] [-i SKIP[:SKIP2]] [-n LIMIT] FILE1 [FILE2 [SKIP1 [SKIP2]]]

Compares two files byte by byte.

  -b, --print-bytes          shows the bytes that differ
  -i, --ignore-initial=SKIP  skips SKIP bytes of both, or SKIP1:SKIP2
  -l, --verbose              lists every difference
  -n, --bytes=LIMIT          compares at most LIMIT bytes
  -s, --quiet, --silent      tells the result by its status alone
`;

const SAME = 0;
const DIFFERENT = 1;
const TROUBLE = 2;

export function main(args: string[]): i32 {
  setFailureStatus(TROUBLE);
  const options = new Options(args, HELP);
  const operands = options.expectOperands(1, 4);
  if (options.has("l") && options.has("s")) options.usageError("options -l and -s are incompatible");
  const skips = options.value("i", "0").split(":");
  if (skips.length > 2) options.usageError("-i takes one number, or two with a colon between");
  const leftSkip = byteCount(operands.length > 2 ? operands[2] : skips[0]);
  const rightSkip = byteCount(operands.length > 3 ? operands[3] : skips[skips.length - 1]);
  const limit = options.has("n") ? byteCount(options.value("n")) : i64.MAX_VALUE;

  const left = openOperand(operands[0], options.has("s"));
  const right = openOperand(operands.length > 1 ? operands[1] : "-", options.has("s"));
  if (!left || !right) return TROUBLE;
  if (left.fd == right.fd) return SAME;
  const status = compare(new Side(left, leftSkip), new Side(right, rightSkip), limit, options);
  return left.close() && right.close() ? status : TROUBLE;
}

/** "cmp -s new old || cp new old" is meant to be silent while there is no old file yet. */
function openOperand(path: string, isSilent: bool): Input | null {
  return isSilent && path != "-" && access(path, R_OK) == FAILED ? null : Input.open(path);
}

function byteCount(text: string): i64 {
  return sizeArgument(text, "number of bytes", 0, i64.MAX_VALUE, ANY_BASE);
}

/** One file, and the part of its latest chunk that is still to be compared. */
class Side {
  address: usize = 0;
  length: i32 = 0;
  /** The bytes that it has to compare, if that is known. */
  size: i64 = i64.MAX_VALUE;

  constructor(
    readonly input: Input,
    skip: i64,
  ) {
    const stat = fstat(input.fd);
    if (stat && stat.isRegular && lseek(input.fd, skip, SEEK_CUR) != FAILED) this.size = stat.size - skip;
    else while (skip > 0 && this.hasMore()) skip -= this.advance(i32(min<i64>(skip, this.length)));
  }

  hasMore(): bool {
    if (this.length == 0 && this.input.nextChunk()) {
      this.address = this.input.address;
      this.length = this.input.length;
    }
    return this.length > 0;
  }

  advance(count: i32): i32 {
    this.address += count;
    this.length -= count;
    return count;
  }
}

function compare(left: Side, right: Side, limit: i64, options: Options): i32 {
  const listsAll = options.has("l");
  const width = max(0, min(limit, min(left.size, right.size))).toString().length;
  let status = SAME;
  let offset: i64 = 0;
  let newlines: i64 = 0;
  let endsLine = false;
  while (offset < limit && left.hasMore() && right.hasMore()) {
    const available = i32(min<i64>(min(left.length, right.length), limit - offset));
    let count = commonLength(left.address, right.address, available);
    newlines += countByte(left.address, count, NEWLINE);
    if (count < available) {
      const one = load<u8>(left.address + count);
      const other = load<u8>(right.address + count++);
      if (listsAll) listDifference((offset + count).toString().padStart(width), one, other, options.has("b"));
      else if (!options.has("s")) {
        const place = `${left.input.name} ${right.input.name} differ: byte ${offset + count}, line ${newlines + 1}`;
        stdout.putLine(options.has("b") ? `${place} is ${described(one)} ${described(other)}` : place);
      }
      status = DIFFERENT;
      if (!listsAll) return status;
    }
    endsLine = load<u8>(left.address + count - 1) == NEWLINE;
    offset += left.advance(right.advance(count));
  }
  if (offset == limit || left.hasMore() == right.hasMore()) return status;

  const shorter = left.hasMore() ? right.input : left.input;
  const line = listsAll ? "" : endsLine ? `, line ${newlines}` : `, in line ${newlines + 1}`;
  if (!options.has("s") && !shorter.error) {
    warnx(`EOF on ${shorter.name} ${offset == 0 ? "which is empty" : `after byte ${offset}${line}`}`);
  }
  return DIFFERENT;
}

/** "141 M-a" is the longest. */
const DESCRIBED_WIDTH = 8;

function listDifference(offset: string, one: i32, other: i32, showsBytes: bool): void {
  if (showsBytes) stdout.putLine(`${offset} ${described(one).padEnd(DESCRIBED_WIDTH)} ${described(other)}`);
  else stdout.putLine(offset + formatInteger(" %3o", one) + formatInteger(" %3o", other));
}

/** In octal, and then as `cat -v` would show it. */
function described(byte: i32): string {
  return formatInteger("%3o ", byte) + caretNotation(byte);
}

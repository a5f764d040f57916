import { diex, quoted, warnx } from "../lib/libc/stdio/err";
import { Conversion, formatFloat, formatInteger } from "../lib/libc/stdio/format";
import { stdout } from "../lib/libc/stdio/output";
import { strtod } from "../lib/libc/stdlib/float";
import { Options } from "../lib/libc/stdlib/getopt";
import { ANY_BASE, digitValue, sizeArgument } from "../lib/libc/stdlib/number";
import { ByteBuffer, isDigit, SPACE } from "../lib/libc/string/bytes";
import { Blocks } from "../lib/libutil/filters/blocks";
import { byteOrDot, byteOrEscape, byteOrName, loadFloat, loadInteger } from "../lib/libutil/text/dump";

const HELP = `usage: od [-abcdfilosvx] [-A RADIX] [-j SKIP] [-N COUNT] [-t TYPE]... [-w[WIDTH]] [FILE...]

Shows the bytes of files as numbers or characters.

  -t, --format=TYPE          a (names), c (characters), or one of d, o, u, x and f with a size
                             in bytes; a final z adds the text
  -A, --address-radix=RADIX  shows offsets in d, o or x, or with n not at all
  -j, --skip-bytes=COUNT     starts this far in
  -N, --read-bytes=COUNT     shows at most this many bytes
  -w, --width[=COUNT]        this many bytes on a line, or 32, and not 16
  -v, --output-duplicates    shows repeated lines, and not a star
      --endian=ORDER         big or little
  -a                         the same as -t a
  -b                         -t o1
  -c                         -t c
  -d                         -t u2
  -f                         -t f4
  -i                         -t d4
  -l                         -t d8
  -o                         -t o2, which is the default
  -s                         -t d2
  -x                         -t x2

Lacks: long doubles, -S, and an offset as an operand.
`;

const SHORTHANDS = "abcdfilosx";
const SHORTHAND_TYPES: StaticArray<string> = ["a", "o1", "c", "u2", "f4", "d4", "d8", "o2", "d2", "x2"];
/** Sizes by the names of C's types: 1, 2, 4 and 8 bytes. */
const INTEGER_SIZES = "CSIL";
const FLOAT_SIZES = "FD";
const USUAL_WIDTH = 16;
const MOST_WIDTH = 1 << 20;
const ASCII_MASK = 0x7f;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const types = chooseTypes(options);
  const layout = new Layout(types, options);
  const blocks = new Blocks(options.files, layout.blockSize);
  if (options.has("N")) blocks.limit = sizeArgument(options.value("N"), "count", 0, i64.MAX_VALUE, ANY_BASE);
  const skipped = blocks.skip(sizeArgument(options.value("j", "0"), "offset", 0, i64.MAX_VALUE, ANY_BASE));
  if (!blocks.opened) return blocks.status;
  if (!skipped) diex("cannot skip past the end of the input");

  const showsAll = options.has("v");
  while (showsAll ? blocks.next() : blocks.nextDifferent()) layout.print(blocks);
  if (options.value("A") != "n") stdout.putLine(layout.offsetText(blocks.offset));
  return blocks.status;
}

function chooseTypes(options: Options): Type[] {
  const types = new Array<Type>();
  for (let i = 0; i < options.given.length; i++) {
    const option = options.given[i];
    const shorthand = SHORTHANDS.indexOf(option.name);
    if (shorthand >= 0) parseTypes(SHORTHAND_TYPES[shorthand], types);
    else if (option.name == "t") parseTypes(option.value, types);
  }
  if (types.length == 0) parseTypes("o2", types);
  return types;
}

function parseTypes(text: string, types: Type[]): void {
  for (let i = 0; i < text.length;) {
    const letter = text.charAt(i++);
    const least: i32 = letter == "f" ? sizeof<f32>() : 1;
    let size: i32 = "ac".includes(letter) ? 1 : letter == "f" ? sizeof<f64>() : sizeof<i32>();
    if (size > 1 && i < text.length) {
      const named = (letter == "f" ? FLOAT_SIZES : INTEGER_SIZES).indexOf(text.charAt(i));
      const isGiven = named >= 0 || isDigit(text.charCodeAt(i));
      if (isGiven) size = named >= 0 ? least << named : digitValue(text.charCodeAt(i));
      if (isGiven) i++;
    }
    if (!"acdfoux".includes(letter) || popcnt(size) != 1 || size < least)
      diex(`invalid type ${quoted(text)}`);
    const addsText = text.charAt(i) == "z";
    if (addsText) i++;
    types.push(new Type(letter, size, addsText));
  }
}

/** For f32 and f64: the widest that one prints, and the digits that always survive a trip through it. */
const FLOAT_WIDTH = 15;
const DOUBLE_WIDTH = 24;
const FLOAT_DIGITS = 6;
const DOUBLE_DIGITS = 15;
const CHARACTER_WIDTH = 3;

/** One way to show the values of a block. */
class Type {
  /** The columns that the widest value needs. */
  width: i32 = CHARACTER_WIDTH;
  private readonly conversion: Conversion = new Conversion();

  constructor(
    private readonly letter: string,
    readonly size: i32,
    readonly addsText: bool,
  ) {
    if (letter == "f") this.width = size == sizeof<f32>() ? FLOAT_WIDTH : DOUBLE_WIDTH;
    else if (!"ac".includes(letter)) {
      const widest: i64 = letter == "d" ? i64.MIN_VALUE : -1;
      const unused = 8 * (sizeof<i64>() - size);
      this.width = formatInteger("%" + letter, letter == "d" ? widest >> unused : widest >>> unused).length;
      this.conversion.parse(letter, 0);
      if ("ox".includes(letter)) this.conversion.setPrecision(this.width);
    }
  }

  /** Appends the value at `address`, at the right of `columns`. */
  put(out: ByteBuffer, address: usize, columns: i32): void {
    const conversion = this.conversion;
    conversion.width = columns;
    if (conversion.isInteger)
      conversion.putInteger(out, loadInteger(address, this.size, conversion.isSigned));
    else conversion.putString(out, this.textAt(address));
  }

  private textAt(address: usize): string {
    if (this.letter == "f") return shortestText(loadFloat(address, this.size), this.size == sizeof<f32>());
    if (this.letter == "c") return byteOrEscape(load<u8>(address));
    const byte = load<u8>(address) & ASCII_MASK;
    return byte == SPACE ? "sp" : byteOrName(byte);
  }
}

/** With as few digits as read back to the same value. */
function shortestText(value: f64, isSingle: bool): string {
  const isSubnormal = abs(value) < (isSingle ? f32.MIN_NORMAL_VALUE : f64.MIN_NORMAL_VALUE);
  let digits = isSubnormal ? 1 : isSingle ? FLOAT_DIGITS : DOUBLE_DIGITS;
  while (true) {
    const text = formatFloat(`%.${digits++}g`, value);
    if (isNaN(value) || (isSingle ? f32(strtod(text)) : strtod(text)) == value) return text;
  }
}

/** A block takes a line for each type. All are spread to one width, so that their values line up. */
class Layout {
  blockSize: i32 = USUAL_WIDTH;
  private columns: i32 = 0;
  private readonly offsetFormat: string;
  private readonly isBigEndian: bool;
  private readonly line: ByteBuffer = new ByteBuffer();

  constructor(
    private readonly types: Type[],
    options: Options,
  ) {
    const radix = options.value("A", "o");
    const order = options.value("endian", "little");
    if (radix.length != 1 || !"doxn".includes(radix)) diex(`invalid radix ${quoted(radix)}`);
    if (order != "big" && order != "little") diex(`invalid byte order ${quoted(order)}`);
    this.offsetFormat = radix == "n" ? "" : radix == "x" ? "%06x" : "%07" + radix;
    this.isBigEndian = order == "big";
    if (options.has("w")) this.blockSize = chooseWidth(options.value("w"), types);
    for (let i = 0; i < types.length; i++) {
      this.columns = max(this.columns, (types[i].width + 1) * (this.blockSize / types[i].size));
    }
  }

  offsetText(offset: i64): string {
    return this.offsetFormat == "" ? "" : formatInteger(this.offsetFormat, offset);
  }

  print(blocks: Blocks): void {
    const offset = this.offsetText(blocks.offset);
    for (let i = 0; i < this.types.length; i++) {
      const line = this.line.clear().put(i == 0 ? offset : " ".repeat(offset.length));
      this.putValues(this.types[i], blocks);
      if (this.types[i].addsText) {
        line.put(" ".repeat(offset.length + this.columns - line.length)).put("  >");
        for (let at = 0; at < blocks.length; at++) line.put(byteOrDot(load<u8>(blocks.address + at)));
        line.put("<");
      }
      stdout.write(line.put("\n").address, line.length);
    }
  }

  private putValues(type: Type, blocks: Blocks): void {
    const count: i64 = this.blockSize / type.size;
    for (let at = 0, left = count; at < blocks.length; at += type.size, left--) {
      const columns = (this.columns * left) / count - (this.columns * (left - 1)) / count;
      type.put(
        this.line,
        this.isBigEndian ? swapped(blocks.address + at, type.size) : blocks.address + at,
        i32(columns),
      );
    }
  }
}

function chooseWidth(text: string, types: Type[]): i32 {
  const width = text == "" ? 2 * USUAL_WIDTH : i32(sizeArgument(text, "width", 1, MOST_WIDTH));
  let largest = 1;
  for (let i = 0; i < types.length; i++) largest = max(largest, types[i].size);
  if (width % largest == 0) return width;
  warnx(`invalid width ${width}; using ${largest} instead`);
  return largest;
}

/** The address of a copy with its bytes in the other order. */
function swapped(address: usize, size: i32): usize {
  const copy = memory.data(sizeof<u64>(), 8);
  for (let i = 0; i < size; i++) store<u8>(copy + i, load<u8>(address + size - 1 - i));
  return copy;
}

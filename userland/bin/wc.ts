import { SEEK_CUR, STDIN_FILENO } from "../../abi/fcntl";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { NEWLINE, SPACE } from "../lib/libc/string/bytes";
import { isSpace } from "../lib/libc/string/ctype";
import { countByte } from "../lib/libc/string/memory";
import { characterLength, decode, INVALID, isPrintable, wcwidth } from "../lib/libc/string/utf8";
import { CHUNK_SIZE, lseek } from "../lib/libc/sys/files";
import { fstat, stat } from "../lib/libc/sys/stat";
import { Filter } from "../lib/libutil/filters/filter";
import { TAB, TAB_WIDTH } from "../lib/libutil/text/tabs";

const HELP = `usage: wc [-clLmw] [FILE...]

Counts lines, words and bytes.

  -l, --lines            counts newlines
  -w, --words            counts words
  -m, --chars            counts characters
  -c, --bytes            counts bytes
  -L, --max-line-length  gives the width of the widest line
`;

/** The options for the counts, in the order that they are printed. */
const COLUMNS = "lwmcL";
/** The least width of a column when the size of some input cannot be known. */
const STREAM_WIDTH = 7;
const VERTICAL_TAB = 0x0b;
const FIRST_NON_ASCII: u8 = 0x80;
const LONGEST_CHARACTER = 4;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  let columns = "";
  for (let i = 0; i < COLUMNS.length; i++) if (options.has(COLUMNS.charAt(i))) columns += COLUMNS.charAt(i);
  const files = options.files;
  const width = columns.length == 1 && files.length == 1 ? 1 : columnWidth(files);
  const counter = new Counter(columns == "" ? "lwc" : columns, width, options.operands.length > 0);
  const status = counter.run(files);
  if (files.length > 1) counter.print(counter.total, "total");
  return status;
}

/** No count can be greater than the files' total size. */
function columnWidth(files: string[]): i32 {
  let least = 1;
  let size: i64 = 0;
  for (let i = 0; i < files.length; i++) {
    const file = files[i] == "-" ? fstat(STDIN_FILENO) : stat(files[i]);
    if (file && file.isRegular) size += file.size;
    else if (file) least = STREAM_WIDTH;
  }
  return max(least, size.toString().length);
}

class Counter extends Filter {
  readonly total: Counts = new Counts();

  constructor(
    private readonly columns: string,
    private readonly width: i32,
    private readonly showsNames: bool,
  ) {
    super();
  }

  print(counts: Counts, name: string): void {
    const values: i64[] = [counts.lines, counts.words, counts.characters, counts.bytes, counts.widest];
    const fields = new Array<string>();
    for (let i = 0; i < COLUMNS.length; i++) {
      if (this.columns.includes(COLUMNS.charAt(i))) fields.push(values[i].toString().padStart(this.width));
    }
    if (this.showsNames) fields.push(name);
    stdout.putLine(fields.join(" "));
  }

  protected process(input: Input): void {
    const counts = new Counts();
    const readsCharacters = !"lc".includes(this.columns);
    if (this.columns == "c") counts.bytes = skipMost(input.fd);
    while (input.nextChunk()) {
      counts.bytes += input.length;
      counts.lines += countByte(input.address, input.length, NEWLINE);
      if (readsCharacters && !counts.scanAscii(input.address, input.length))
        counts.scanUtf8(input.text, false);
    }
    counts.scanUtf8("", true);
    this.total.add(counts);
    this.print(counts, input.name);
  }
}

/** Seeks over a regular file, and returns how far. The end is left to be read, as small files may misstate their size. */
function skipMost(fd: i32): i64 {
  const file = fstat(fd);
  const distance = file && file.isRegular ? file.size - CHUNK_SIZE - lseek(fd, 0, SEEK_CUR) : 0;
  return distance > 0 && lseek(fd, distance, SEEK_CUR) > 0 ? distance : 0;
}

class Counts {
  lines: i64 = 0;
  words: i64 = 0;
  characters: i64 = 0;
  bytes: i64 = 0;
  widest: i64 = 0;
  private column: i64 = 0;
  private inWord: bool = false;
  /** The end of the last chunk, if that may be the start of a character. */
  private unfinished: string = "";

  add(other: Counts): void {
    this.lines += other.lines;
    this.words += other.words;
    this.characters += other.characters;
    this.bytes += other.bytes;
    this.widest = max(this.widest, other.widest);
  }

  /** The quick way. It counts nothing, and returns false, unless the chunk is all ASCII. */
  scanAscii(address: usize, length: i32): bool {
    if (this.unfinished != "") return false;
    for (let i = 0; i < length; i++) if (load<u8>(address + i) >= FIRST_NON_ASCII) return false;
    for (let i = 0; i < length; i++) this.count(load<u8>(address + i), 1);
    return true;
  }

  /** A byte that is part of no character is not counted. */
  scanUtf8(chunk: string, isLast: bool): void {
    const text = this.unfinished + chunk;
    let i = 0;
    for (; i < text.length; i += characterLength(text, i)) {
      const point = decode(text, i);
      if (point != INVALID) this.count(point, wcwidth(point));
      else if (!isLast && text.length - i < LONGEST_CHARACTER) break;
    }
    this.unfinished = text.substring(i);
    this.widest = max(this.widest, this.column);
  }

  /** A character that cannot be printed neither starts a word nor ends one. */
  @inline
  private count(point: i32, width: i32): void {
    this.characters++;
    if (isPrintable(point)) {
      const inWord = point != SPACE && !isWideSpace(point);
      this.words += i64(inWord && !this.inWord);
      this.inWord = inWord;
      this.column += width;
    } else if (isSpace(point)) {
      this.inWord = false;
      this.widest = max(this.widest, this.column);
      if (point == TAB) this.column += TAB_WIDTH - (this.column % TAB_WIDTH);
      else if (point != VERTICAL_TAB) this.column = 0;
    }
  }
}

/** Unicode's spaces beyond ASCII, those that do not break included. */
const WIDE_SPACES: StaticArray<i32> = [0xa0, 0x1680, 0x202f, 0x205f, 0x2060, 0x3000];

function isWideSpace(point: i32): bool {
  return (
    point >= i32(FIRST_NON_ASCII) && ((point >= 0x2000 && point <= 0x200a) || WIDE_SPACES.includes(point))
  );
}

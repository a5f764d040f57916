import { diex, quoted } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { stringAt } from "../lib/libc/string/bytes";
import { findByte, foldByte, skipBlanks, skipField } from "../lib/libc/string/span";
import { closeOrExit, lineDelimiter, openOrExit } from "../lib/libutil/filters/filter";
import { OrderCheck } from "../lib/libutil/filters/sorted";

const HELP = `usage: join [-iz] [-a N | -v N]... [-1 FIELD] [-2 FIELD] [-t BYTE] [-o LIST] [-e TEXT] FILE1 FILE2

Joins the lines of two sorted files that have the same key.

  -1 FIELD               the key's field in FILE1, if not the first
  -2 FIELD               the same for FILE2
  -j FIELD               the same for both
  -t BYTE                what separates fields, if not blanks
  -a N                   also prints the lines of file N that have no partner
  -v N                   prints only those
  -o LIST                prints these fields, each N.FIELD or 0 for the key; auto follows the first lines
  -e TEXT                what to print for an empty field
  -i, --ignore-case      compares without regard to case
      --header           joins the first lines whatever their keys
      --check-order      stops at any line out of order
      --nocheck-order    never complains of one
  -z, --zero-terminated  lines end with NUL
`;

/** The fields of a line. */
type Row = string[];

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(2, 2);
  if (paths[0] == "-" && paths[1] == "-") diex("only one file can be standard input");
  const check = new OrderCheck(options);
  const syntax = new Syntax(options);
  const left = new Side(openOrExit(paths[0]), "1", options, syntax, check);
  const right = new Side(openOrExit(paths[1]), "2", options, syntax, check);
  const printer = new Printer(options, syntax, left, right);

  if (options.has("header") && (left.row || right.row)) {
    printer.print(left.row, right.row);
    left.advance(false);
    right.advance(false);
  }
  while (left.row || right.row) {
    const order = !right.row ? -1 : !left.row ? 1 : syntax.compare(left.key, right.key);
    if (order == 0) {
      joinGroup(left, right, syntax, options.has("v") ? null : printer);
      continue;
    }
    const side = order < 0 ? left : right;
    const bothHaveLines = left.row != null && right.row != null;
    if (side.printsUnpaired) printer.print(order < 0 ? left.row : null, order > 0 ? right.row : null);
    side.advance();
    if (bothHaveLines) check.sawUnpaired = true;
  }
  return check.status;
}

/** Pairs each line on the left that has the current key with each such line on the right. */
function joinGroup(left: Side, right: Side, syntax: Syntax, printer: Printer | null): void {
  const key = left.key;
  const group = new Array<Row>();
  for (; right.row && syntax.compare(right.key, key) == 0; right.advance()) group.push(right.row!);
  for (; left.row && syntax.compare(left.key, key) == 0; left.advance()) {
    if (printer) for (let i = 0; i < group.length; i++) printer.print(left.row, group[i]);
  }
}

function parseField(text: string): i32 {
  return i32(integerArgument(text, "field number", 1, i32.MAX_VALUE)) - 1;
}

function fieldOf(row: Row | null, index: i32): string {
  return row && index < row.length ? row[index] : "";
}

/** How lines divide into fields, and how those compare. */
class Syntax {
  readonly delimiter: u8;
  readonly separator: string;
  private readonly byBlanks: bool;
  private readonly foldsCase: bool;

  constructor(options: Options) {
    const separator = options.value("t", " ").replace("\\0", "\0");
    if (separator.length > 1) diex(`the separator must be a single byte: ${quoted(separator)}`);
    this.delimiter = lineDelimiter(options);
    this.separator = separator == "" ? "\n" : separator;
    this.byBlanks = !options.has("t");
    this.foldsCase = options.has("i");
  }

  split(start: usize, end: usize): Row {
    const row = new Array<string>();
    if (this.byBlanks) start = skipBlanks(start, end);
    for (let more = start < end; more;) {
      const stop = this.byBlanks ? skipField(start, end) : findByte(start, end, this.separator.charCodeAt(0));
      row.push(stringAt(start, i32(stop - start)));
      more = stop < end;
      start = this.byBlanks ? skipBlanks(stop, end) : stop + 1;
    }
    return row;
  }

  compare(left: string, right: string): i32 {
    for (let i = 0; i < min(left.length, right.length); i++) {
      const order = this.weight(left.charCodeAt(i)) - this.weight(right.charCodeAt(i));
      if (order != 0) return order;
    }
    return left.length - right.length;
  }

  private weight(byte: i32): i32 {
    return this.foldsCase ? foldByte(byte) : byte;
  }
}

/** One of the files, at its current line. */
class Side {
  /** Null at the end. */
  row: Row | null = null;
  readonly keyField: i32;
  readonly printsUnpaired: bool;

  constructor(
    private readonly input: Input,
    number: string,
    options: Options,
    private readonly syntax: Syntax,
    private readonly check: OrderCheck,
  ) {
    const unpaired = options.values("a").concat(options.values("v"));
    for (let i = 0; i < unpaired.length; i++) integerArgument(unpaired[i], "file number", 1, 2);
    this.keyField = parseField(options.value(number, options.value("j", "1")));
    this.printsUnpaired = unpaired.includes(number);
    this.read();
  }

  get key(): string {
    return fieldOf(this.row, this.keyField);
  }

  advance(checksOrder: bool = true): void {
    if (!this.row) return;
    const previous = this.key;
    this.read();
    if (checksOrder && this.row && this.syntax.compare(previous, this.key) > 0)
      this.check.noteDisorder(this.input.name);
  }

  private read(): void {
    const input = this.input;
    const hasLine = input.nextLine(this.syntax.delimiter);
    this.row = hasLine ? this.syntax.split(input.address, input.address + input.length) : null;
    if (!hasLine) closeOrExit(input);
  }
}

/** In place of a file's number in the list of -o. */
const KEY = 0;

class Printer {
  /** The list of -o: for each field, the number of its file and its index there. */
  private readonly files: i32[] = [];
  private readonly fields: i32[] = [];
  private readonly isListed: bool;
  private readonly filler: string;

  constructor(
    options: Options,
    private readonly syntax: Syntax,
    private readonly left: Side,
    private readonly right: Side,
  ) {
    this.isListed = options.has("o");
    this.filler = options.value("e");
    if (options.value("o") == "auto") this.listAll(left.row, right.row);
    else if (this.isListed) this.parseList(options.values("o").join(","));
  }

  /** One of the rows is null if the other has no partner. */
  print(leftRow: Row | null, rightRow: Row | null): void {
    if (!this.isListed) this.listAll(leftRow, rightRow);
    const key = leftRow ? fieldOf(leftRow, this.left.keyField) : fieldOf(rightRow, this.right.keyField);
    for (let i = 0; i < this.files.length; i++) {
      const text =
        this.files[i] == KEY ? key : fieldOf(this.files[i] == 1 ? leftRow : rightRow, this.fields[i]);
      if (i > 0) stdout.put(this.syntax.separator);
      stdout.put(text == "" ? this.filler : text);
    }
    stdout.putByte(this.syntax.delimiter);
  }

  private list(file: i32, field: i32): void {
    this.files.push(file);
    this.fields.push(field);
  }

  /** The key, and then the other fields of each row. */
  private listAll(leftRow: Row | null, rightRow: Row | null): void {
    this.files.length = this.fields.length = 0;
    this.list(KEY, 0);
    if (leftRow) for (let i = 0; i < leftRow.length; i++) if (i != this.left.keyField) this.list(1, i);
    if (rightRow) for (let i = 0; i < rightRow.length; i++) if (i != this.right.keyField) this.list(2, i);
  }

  private parseList(list: string): void {
    const items = (list + ",").replaceAll(" ", ",").split(",");
    for (let i = 0; i < items.length - 1; i++) {
      const item = items[i];
      if (item == "0") this.list(KEY, 0);
      else if (!item.startsWith("1.") && !item.startsWith("2.")) diex(`invalid field: ${quoted(item)}`);
      else this.list(item.startsWith("1") ? 1 : 2, parseField(item.substring(2)));
    }
  }
}

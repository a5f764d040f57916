/** How ls shows files: the fields of each, and their layout on the page. */
import { STDOUT_FILENO } from "../../../abi/fcntl";
import { FileType, S_BLKSIZE, S_IXALL } from "../../../abi/stat";
import { getenv } from "../../libc/environment";
import { Options } from "../../libc/getopt";
import { strmode } from "../../libc/mode";
import { stdout } from "../../libc/output";
import { groupName, userName } from "../../libc/pwd";
import { humanSize } from "../../libc/size";
import { Stat } from "../../libc/stat";
import { isatty } from "../../libc/terminal";
import { clock_gettime, DAY, gmtime, MONTH_NAMES, nanosecondsOf } from "../../libc/time";
import { characterLength, decode, displayWidth, isPrintable } from "../../libc/utf8";
import { vis } from "../../libc/vis";
import { Item, timeOf } from "./item";

const DEFAULT_WIDTH = 80;
const COLUMN_GAP = 2;
const TAB_WIDTH = 8;
const KIBIBYTE = 1024;
const HALF_A_YEAR = (365 * DAY) / 2;
const MINOR_BITS = 8;

export class Formatter {
  /** One of the letters 1, C, x, m and l. */
  readonly layout: string;
  private readonly onTerminal: bool;

  constructor(private readonly options: Options) {
    const onTerminal = isatty(STDOUT_FILENO);
    const chosen = options.last("lgnoCxm");
    this.onTerminal = onTerminal;
    if (options.has("full-time") || (chosen != "" && "lgno".includes(chosen))) this.layout = "l";
    else if (options.last("1Cxm") != "") this.layout = options.last("1Cxm");
    else this.layout = onTerminal ? "C" : "1";
  }

  get isLong(): bool {
    return this.layout == "l";
  }

  print(items: Item[]): void {
    if (items.length == 0) return;
    const cells = this.describe(items);
    if (this.layout == "m") printWithCommas(cells, this.width);
    else if (this.layout == "C" || this.layout == "x") printInColumns(cells, this.width, this.layout == "x");
    else for (let i = 0; i < cells.length; i++) stdout.putLine(cells[i]);
  }

  printTotal(items: Item[]): void {
    if (!this.isLong && !this.options.has("s")) return;
    let blocks: i64 = 0;
    for (let i = 0; i < items.length; i++) if (items[i].stat) blocks += items[i].stat!.blocks;
    stdout.putLine(`total ${this.space(blocks)}`);
  }

  /** A name as it is to be shown. On a terminal, it must not be able to send control codes. */
  name(name: string): string {
    const style = this.options.last("bq");
    if (style == "q") return withQuestionMarks(name);
    return style == "b" || this.onTerminal ? vis(name) : name;
  }

  private get width(): i32 {
    const columns = getenv("COLUMNS");
    const width = i32.parse(this.options.value("w", columns ? columns : ""));
    return width > 0 ? width : DEFAULT_WIDTH;
  }

  /** The text of each item, with the fields before the name lined up. */
  private describe(items: Item[]): string[] {
    const rows = new Array<string[]>();
    const widths = new Array<i32>();
    for (let i = 0; i < items.length; i++) {
      const fields = this.fields(items[i]);
      rows.push(fields);
      for (let j = 0; j < fields.length; j++) widths[j] = max(i == 0 ? 0 : widths[j], fields[j].length - 1);
    }
    const cells = new Array<string>();
    for (let i = 0; i < items.length; i++) {
      let cell = "";
      for (let j = 0; j < widths.length; j++)
        cell += align(rows[i][j], this.layout == "m" ? 0 : widths[j]) + " ";
      cells.push(cell + this.label(items[i]));
    }
    return cells;
  }

  /** Each field starts with < or >, for the side that it is aligned to. */
  private fields(item: Item): string[] {
    const options = this.options;
    const stat = item.stat;
    const fields = new Array<string>();
    if (options.has("i")) fields.push(stat ? `>${stat.ino}` : ">?");
    if (options.has("s")) fields.push(stat ? `>${this.space(stat.blocks)}` : ">?");
    if (!this.isLong) return fields;

    fields.push(stat ? `<${strmode(stat.type, stat.mode)}` : `<${strmode(item.type, 0).charAt(0)}?????????`);
    fields.push(stat ? `>${stat.nlink}` : ">?");
    if (!options.has("g"))
      fields.push(!stat ? "<?" : options.has("n") ? `>${stat.uid}` : `<${userName(stat.uid)}`);
    if (!options.has("o"))
      fields.push(!stat ? "<?" : options.has("n") ? `>${stat.gid}` : `<${groupName(stat.gid)}`);
    fields.push(stat ? `>${this.size(stat)}` : ">?");
    fields.push(stat ? `>${formatTime(timeOf(stat, options), options.has("full-time"))}` : ">?");
    return fields;
  }

  private label(item: Item): string {
    const target = item.target;
    if (!target) return this.name(item.name) + this.indicator(item.type, item.stat);
    const reached = item.targetStat;
    const indicator = reached && this.options.has("F") ? this.indicator(reached.type, reached) : "";
    return `${this.name(item.name)} -> ${this.name(target)}${indicator}`;
  }

  private indicator(type: FileType, stat: Stat | null): string {
    const style = this.options.last("Fp");
    if (style == "" || type == FileType.Directory) return style == "" ? "" : "/";
    if (style == "p") return "";
    if (type == FileType.Regular) return stat && stat.mode & S_IXALL ? "*" : "";
    return type == FileType.Symlink ? "@" : type == FileType.Fifo ? "|" : type == FileType.Socket ? "=" : "";
  }

  private size(stat: Stat): string {
    if (stat.type == FileType.CharDevice || stat.type == FileType.BlockDevice) {
      return `${stat.rdev >> MINOR_BITS}, ${stat.rdev & ((1 << MINOR_BITS) - 1)}`;
    }
    return this.options.has("h") ? humanSize(stat.size) : stat.size.toString();
  }

  private space(blocks: i64): string {
    const bytes = blocks * S_BLKSIZE;
    return this.options.has("h") ? humanSize(bytes) : ((bytes + KIBIBYTE - 1) / KIBIBYTE).toString();
  }
}

function align(field: string, width: i32): string {
  return field.startsWith("<") ? field.substring(1).padEnd(width) : field.substring(1).padStart(width);
}

function withQuestionMarks(name: string): string {
  let result = "";
  for (let i = 0; i < name.length; i += characterLength(name, i)) {
    result += isPrintable(decode(name, i)) ? name.substr(i, characterLength(name, i)) : "?";
  }
  return result;
}

/** A recent time has the hour and minute; any other has the year. */
function formatTime(time: i64, inFull: bool): string {
  const date = gmtime(time);
  const iso = date.toISOString();
  const clock = iso.substr(iso.indexOf("T") + 1, "hh:mm:ss".length);
  if (inFull) return `${iso.split("T")[0]} ${clock}.${nanosecondsOf(time).toString().padStart(9, "0")} +0000`;
  const age = clock_gettime() - time;
  const last =
    age >= 0 && age < HALF_A_YEAR ? clock.substring(0, "hh:mm".length) : ` ${date.getUTCFullYear()}`;
  return `${MONTH_NAMES[date.getUTCMonth()].substring(0, 3)} ${date.getUTCDate().toString().padStart(2)} ${last}`;
}

function printWithCommas(cells: string[], width: i32): void {
  let column = 0;
  for (let i = 0; i < cells.length; i++) {
    const fits = column + displayWidth(cells[i]) + COLUMN_GAP < width;
    if (i > 0) stdout.put(fits ? ", " : ",\n");
    column = (i > 0 && fits ? column + COLUMN_GAP : 0) + displayWidth(cells[i]);
    stdout.put(cells[i]);
  }
  stdout.put("\n");
}

/** The width of each column, gap included, if the cells were set in `count` of them. */
function columnWidths(cellWidths: i32[], count: i32, across: bool): i32[] {
  const rows = (cellWidths.length + count - 1) / count;
  const widths = new Array<i32>(count).fill(0);
  for (let i = 0; i < cellWidths.length; i++) {
    const column = across ? i % count : i / rows;
    widths[column] = max(widths[column], cellWidths[i] + (column < count - 1 ? COLUMN_GAP : 0));
  }
  return widths;
}

function sum(numbers: i32[]): i32 {
  let total = 0;
  for (let i = 0; i < numbers.length; i++) total += numbers[i];
  return total;
}

/** Moves from one column of the page to another, by tabs where they save something. */
function pad(from: i32, to: i32): void {
  while (from < to) {
    const byTab = to / TAB_WIDTH > (from + 1) / TAB_WIDTH;
    stdout.put(byTab ? "\t" : " ");
    from += byTab ? TAB_WIDTH - (from % TAB_WIDTH) : 1;
  }
}

/** Uses as many columns as fit. */
function printInColumns(cells: string[], width: i32, across: bool): void {
  const cellWidths = cells.map<i32>((cell: string): i32 => displayWidth(cell));
  let count = max(1, min(cells.length, width / (1 + COLUMN_GAP)));
  while (count > 1 && sum(columnWidths(cellWidths, count, across)) >= width) count--;

  const widths = columnWidths(cellWidths, count, across);
  const rows = (cells.length + count - 1) / count;
  const step = across ? 1 : rows;
  for (let row = 0; row < rows; row++) {
    let start = 0;
    let end = 0;
    for (let column = 0, i = across ? row * count : row; column < count && i < cells.length; i += step) {
      pad(end, start);
      stdout.put(cells[i]);
      end = start + cellWidths[i];
      start += widths[column++];
    }
    stdout.put("\n");
  }
}

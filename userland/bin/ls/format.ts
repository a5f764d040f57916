/** How ls shows files: the fields of each. */
import { STDOUT_FILENO } from "../../../abi/fcntl";
import { FileType, S_BLKSIZE, S_IXALL } from "../../../abi/stat";
import { WinsizeField } from "../../../abi/termios";
import { getenv } from "../../lib/libc/crt/environment";
import { groupName, userName } from "../../lib/libc/etc/pwd";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument, parseInteger } from "../../lib/libc/stdlib/number";
import { characterLength, decode, displayWidth, isPrintable } from "../../lib/libc/string/utf8";
import { vis } from "../../lib/libc/string/vis";
import { major, minor } from "../../lib/libc/sys/device";
import { Stat } from "../../lib/libc/sys/stat";
import { isatty, windowSize } from "../../lib/libc/sys/terminal";
import { formatTime, FULL_ISO_FORMAT, listingFormat } from "../../lib/libc/time/strftime";
import { strmode } from "../../lib/libutil/files/mode";
import { divideUp, humanSize, KIBIBYTE } from "../../lib/libutil/files/size";
import { Palette, wantsColor } from "./color";
import { Item, timeOf } from "./item";
import { printInColumns, printWithCommas } from "./layout";

const DEFAULT_WIDTH = 80;
const NO_LIMIT = i32.MAX_VALUE;

export class Formatter {
  /** One of the letters 1, C, x, m and l. */
  readonly layout: string;
  readonly palette: Palette | null;
  private readonly onTerminal: bool;
  private readonly width: i32;
  /** For a distant time, and for a recent one. */
  private readonly timeFormats: string[];

  constructor(private readonly options: Options) {
    const onTerminal = isatty(STDOUT_FILENO);
    const chosen = options.last("lgnoCxm");
    this.onTerminal = onTerminal;
    this.palette = wantsColor(options) ? new Palette() : null;
    this.width = pageWidth(options);
    this.timeFormats = timeFormats(options);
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
    const widths = new Array<i32>();
    const isListed = this.isLong || this.layout == "1";
    for (let i = 0; i < items.length; i++) {
      if (!isListed) widths.push(displayWidth(cells[i] + this.label(items[i], null)));
      cells[i] += this.label(items[i], this.palette);
    }
    if (isListed) for (let i = 0; i < cells.length; i++) stdout.putLine(cells[i]);
    else if (this.layout == "m") printWithCommas(cells, widths, this.width);
    else
      printInColumns(cells, widths, this.width, this.layout == "x", !this.palette && this.width != NO_LIMIT);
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

  /** The fields that come before each name, lined up. */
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
      cells.push(cell);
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
    if (options.last("oG") == "")
      fields.push(!stat ? "<?" : options.has("n") ? `>${stat.gid}` : `<${groupName(stat.gid)}`);
    fields.push(stat ? `>${this.size(stat)}` : ">?");
    fields.push(stat ? `>${this.time(timeOf(stat, options))}` : ">?");
    return fields;
  }

  private label(item: Item, palette: Palette | null): string {
    const target = item.target;
    const reached = item.targetStat;
    let name = this.name(item.name);
    if (palette)
      name = palette.paint(name, item.name, item.type, item.stat, item.type == FileType.Symlink && !reached);
    if (!target) return name + this.indicator(item.type, item.stat);
    const indicator = reached && this.options.has("F") ? this.indicator(reached.type, reached) : "";
    const shown = this.name(target);
    return `${name} -> ${palette ? palette.paintTarget(shown, target, reached) : shown}${indicator}`;
  }

  private time(time: i64): string {
    const formats = this.timeFormats;
    return formatTime(listingFormat(time, formats[formats.length - 1], formats[0]), time);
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
      return `${major(stat.rdev)}, ${minor(stat.rdev)}`;
    }
    return this.options.has("h") ? humanSize(stat.size) : stat.size.toString();
  }

  private space(blocks: i64): string {
    const bytes = blocks * S_BLKSIZE;
    return this.options.has("h") ? humanSize(bytes) : divideUp(bytes, KIBIBYTE).toString();
  }
}

/** From -w, where 0 means no limit; or else from the terminal, or $COLUMNS. */
function pageWidth(options: Options): i32 {
  if (options.has("w")) {
    const width = i32(integerArgument(options.value("w"), "line width", 0, i32.MAX_VALUE));
    return width > 0 ? width : NO_LIMIT;
  }
  const columns = getenv("COLUMNS");
  let width = windowSize(STDOUT_FILENO, WinsizeField.Columns);
  if (width == 0 && columns !== null) width = i32(parseInteger(columns));
  return width > 0 ? width : DEFAULT_WIDTH;
}

function timeFormats(options: Options): string[] {
  const variable = getenv("TIME_STYLE");
  const style = options.value(
    "time-style",
    options.has("full-time") ? "full-iso" : variable !== null ? variable : "locale",
  );
  if (style.startsWith("+")) return style.substring(1).split("\n");
  if (style == "full-iso" || style == "long-iso") return [style == "full-iso" ? FULL_ISO_FORMAT : "%F %R"];
  if (style == "iso") return ["%F ", "%m-%d %R"];
  if (style != "locale") options.usageError(`invalid argument '${style}' for '--time-style'`);
  return ["%b %e  %Y", "%b %e %R"];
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

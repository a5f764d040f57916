/** The colours of names, from $LS_COLORS or else GNU's usual ones. */
import { STDOUT_FILENO } from "../../../abi/fcntl";
import { FileType, S_ISGID, S_ISUID, S_ISVTX, S_IXALL } from "../../../abi/stat";
import { getenv } from "../../lib/libc/crt/environment";
import { Options } from "../../lib/libc/stdlib/getopt";
import { Stat } from "../../lib/libc/sys/stat";
import { isatty } from "../../lib/libc/sys/terminal";
import { translate } from "./words";

const DEFAULT_COLORS =
  "di=01;34:ln=01;36:pi=33:so=01;35:bd=01;33:cd=01;33:ex=01;32:su=37;41:sg=30;43:st=37;44:ow=34;42:tw=30;42";
/** The keys of $LS_COLORS, by FileType. */
const TYPE_KEYS = "or,pi,cd,,di,,bd,,fi,,ln,,so";
const RESET = "\x1b[0m";
const OTHERS_MAY_WRITE = 0o002;

export function wantsColor(options: Options): bool {
  if (!options.has("color")) return false;
  const when = translate(
    options,
    "color",
    "=yes,always=yes,yes=yes,force=yes,auto=tty,tty=tty,never=,no=,none=",
  );
  return when == "yes" || (when == "tty" && isatty(STDOUT_FILENO));
}

export class Palette {
  /** Each is "key=colour" or "*suffix=colour". The last that fits wins. */
  private readonly entries: string[];
  private readonly typeKeys: string[] = TYPE_KEYS.split(",");
  private hasStarted: bool = false;

  constructor() {
    const chosen = getenv("LS_COLORS");
    this.entries = `${DEFAULT_COLORS}:${chosen !== null ? chosen : ""}`.split(":");
  }

  /** `text` in the colour of the file `name`. */
  paint(text: string, name: string, type: FileType, stat: Stat | null, isBroken: bool = false): string {
    let color = isBroken ? this.lookUp("or") : stat ? this.lookUp(modeKey(stat)) : "";
    if (color == "" && type == FileType.Regular) color = this.bySuffix(name);
    if (color == "") color = this.lookUp(this.typeKeys[type]);
    if (color == "") return text;
    // Whatever the terminal was left with is reset before the first colour.
    const start = this.hasStarted ? "" : RESET;
    this.hasStarted = true;
    return `${start}\x1b[${color}m${text}${RESET}`;
  }

  /** As in GNU, what a link leads to is coloured only if broken links have a colour. */
  paintTarget(text: string, name: string, reached: Stat | null): string {
    return this.lookUp("or") == ""
      ? text
      : this.paint(text, name, reached ? reached.type : FileType.Unknown, reached);
  }

  private lookUp(key: string): string {
    for (let i = this.entries.length - 1; i >= 0 && key != ""; i--) {
      if (this.entries[i].startsWith(key + "=")) return this.entries[i].substring(key.length + 1);
    }
    return "";
  }

  private bySuffix(name: string): string {
    for (let i = this.entries.length - 1; i >= 0; i--) {
      const entry = this.entries[i];
      const equals = entry.indexOf("=");
      if (entry.startsWith("*") && name.endsWith(entry.substring(1, equals)))
        return entry.substring(equals + 1);
    }
    return "";
  }
}

/** The key for a mode that deserves a colour of its own, or "". */
function modeKey(stat: Stat): string {
  const mode = stat.mode;
  if (stat.isRegular) return mode & S_ISUID ? "su" : mode & S_ISGID ? "sg" : mode & S_IXALL ? "ex" : "";
  if (!stat.isDirectory) return "";
  return mode & OTHERS_MAY_WRITE ? (mode & S_ISVTX ? "tw" : "ow") : mode & S_ISVTX ? "st" : "";
}

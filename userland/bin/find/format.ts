/** What -printf and -ls say of a file. */
import { Errno } from "../../../abi/errno";
import { S_BLKSIZE } from "../../../abi/stat";
import { errno } from "../../lib/libc/crt/errno";
import { groupName, userName } from "../../lib/libc/etc/pwd";
import { WalkNode } from "../../lib/libc/fs/fts";
import { joinPath } from "../../lib/libc/fs/path";
import { code } from "../../lib/libc/string/bytes";
import { fstatat, Stat } from "../../lib/libc/sys/stat";
import { formatTime, listingFormat } from "../../lib/libc/time/strftime";
import { Directives } from "../../lib/libutil/files/directives";
import { strmode } from "../../lib/libutil/files/mode";
import { divideUp, KIBIBYTE } from "../../lib/libutil/files/size";
import { Search } from "./expression";
import { nameOf, targetOf, TYPE_LETTERS } from "./tests";

/** GNU's find shows ten decimals of a second. */
const DECIMALS = ".%N0";

export class FileFormat extends Directives {
  private node: WalkNode | null = null;

  constructor(
    private readonly search: Search,
    /** Null for -ls. */
    private readonly template: string | null,
  ) {
    super();
  }

  describe(node: WalkNode): string {
    this.node = node;
    const stat = this.search.statOf(node);
    const template = this.template;
    if (!stat) return "";
    if (template !== null) return this.expand(template, true);
    const time = formatTime(listingFormat(stat.mtime), stat.mtime);
    return this.expand(`%9i %6k %M %3n %-8u %-8g %8s ${time} %p${stat.isSymlink ? " -> %l" : ""}\n`, false);
  }

  protected put(letter: i32): void {
    const node = this.node!;
    const stat = node.stat;
    // prettier-ignore
    switch (letter) {
      case code("p"): return this.text(node.path);
      case code("f"): return this.text(nameOf(node) + (node.name.endsWith("/") && nameOf(node) != "/" ? "/" : ""));
      case code("h"): return this.text(directoryOf(node));
      case code("H"): return this.text(node.root.name);
      case code("P"): return this.text(node.path.substring(joinPath(node.root.name, "").length));
      case code("l"): return this.text(stat.isSymlink ? orEmpty(targetOf(node)) : "");
      case code("d"): return this.number(node.depth, "d");
      case code("y"): return this.text(TYPE_LETTERS.charAt(stat.type));
      case code("Y"): return this.text(reachedType(node));
      case code("m"): return this.number(stat.mode, "o");
      case code("M"): return this.text(strmode(stat.type, stat.mode));
      case code("u"): return this.text(userName(stat.uid));
      case code("g"): return this.text(groupName(stat.gid));
      case code("U"): return this.digits(u32(stat.uid));
      case code("G"): return this.digits(u32(stat.gid));
      case code("s"): return this.digits(stat.size);
      case code("b"): return this.digits(stat.blocks);
      case code("k"): return this.digits(divideUp(stat.blocks * S_BLKSIZE, KIBIBYTE));
      case code("n"): return this.digits(stat.nlink);
      case code("i"): return this.digits(stat.ino);
      case code("D"): return this.digits(stat.dev);
      case code("a"): return this.time(stat.atime, "");
      case code("c"): return this.time(stat.ctime, "");
      case code("t"): return this.time(stat.mtime, "");
      case code("A"): return this.time(stat.atime, this.nextLetter());
      case code("C"): return this.time(stat.ctime, this.nextLetter());
      case code("T"): return this.time(stat.mtime, this.nextLetter());
      default: return this.text(this.spelling);
    }
  }

  /** As in GNU, most numbers are text, which no flag pads with zeros. */
  private digits(value: u64): void {
    this.text(value.toString());
  }

  private time(time: i64, letter: string): void {
    let format = letter == "@" ? "%s" : letter == "+" ? "%F+%T" : "%" + letter;
    if (letter == "") format = `%a %b %e %T${DECIMALS} %Y`;
    else if ("@+STX".includes(letter)) format += DECIMALS;
    this.text(formatTime(format, time));
  }
}

function orEmpty(text: string | null): string {
  return text !== null ? text : "";
}

function directoryOf(node: WalkNode): string {
  const path = node.path;
  return path.includes("/") ? path.substring(0, path.lastIndexOf("/")) : ".";
}

/** N for a link that leads nowhere, and L for a loop. */
function reachedType(node: WalkNode): string {
  const reached: Stat | null = fstatat(node.dirfd, node.name, 0);
  if (reached) return TYPE_LETTERS.charAt(reached.type);
  return errno == Errno.ELOOP ? "L" : errno == Errno.ENOENT || errno == Errno.ENOTDIR ? "N" : "?";
}

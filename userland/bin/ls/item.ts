/** One file to be listed, and the order of a listing. */
import { FileType } from "../../../abi/stat";
import { compareStrings } from "../../libc/bytes";
import { strverscmp } from "../../libc/dirent";
import { Options } from "../../libc/getopt";
import { Stat } from "../../libc/stat";

export class Item {
  /** What a symbolic link says, and what it leads to: for the long format. */
  target: string | null = null;
  targetStat: Stat | null = null;
  /** What -t or -S sorts by. */
  key: i64 = 0;

  constructor(
    readonly name: string,
    public type: FileType,
    /** Null if no option needs it, or it cannot be had. */
    public stat: Stat | null,
  ) {}
}

/** The time that -c and -u choose. */
export function timeOf(stat: Stat, options: Options): i64 {
  const which = options.last("cu");
  return which == "c" ? stat.ctime : which == "u" ? stat.atime : stat.mtime;
}

function byKeyThenName(left: Item, right: Item): i32 {
  if (left.key != right.key) return left.key > right.key ? -1 : 1;
  return compareStrings(left.name, right.name);
}

function byVersion(left: Item, right: Item): i32 {
  return strverscmp(left.name, right.name);
}

/** -c and -u sort by their time too, unless it is only wanted for the long format. */
export function sortItems(items: Item[], options: Options, isLong: bool): void {
  let order = options.last("StUfv");
  if (order == "U" || order == "f") return;
  if (order == "" && options.last("cu") != "" && !isLong) order = "t";
  for (let i = 0; i < items.length; i++) {
    const stat = items[i].stat;
    if (stat) items[i].key = order == "S" ? stat.size : order == "t" ? timeOf(stat, options) : 0;
  }
  items.sort(order == "v" ? byVersion : byKeyThenName);
  if (options.has("r")) items.reverse();
}

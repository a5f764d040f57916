/** One file to be listed, and the order of a listing. */
import { FileType } from "../../../abi/stat";
import { Options } from "../../lib/libc/stdlib/getopt";
import { compareStrings, first, second } from "../../lib/libc/string/bytes";
import { Stat } from "../../lib/libc/sys/stat";
import { compareVersions } from "../../lib/libutil/text/versions";
import { translate } from "./words";

export class Item {
  /** What a symbolic link says, and what it leads to: for the long format. */
  target: string | null = null;
  targetStat: Stat | null = null;
  /** What -t or -S sorts by. */
  key: i64 = 0;
  /** What -X sorts by. */
  extension: string = "";

  constructor(
    readonly name: string,
    public type: FileType,
    /** Null if no option needs it, or it cannot be had. */
    public stat: Stat | null,
  ) {}

  /** Whether --group-directories-first puts it first. */
  get leadsToDirectory(): bool {
    const reached = this.targetStat;
    return this.type == FileType.Directory || (reached != null && reached.isDirectory);
  }
}

/** "c", "u", or "" for the time of modification. */
function chosenTime(options: Options): string {
  if (!options.has("time")) return options.last("cu");
  return translate(options, "time", "atime=u,access=u,use=u,ctime=c,status=c,mtime=,modification=");
}

export function timeOf(stat: Stat, options: Options): i64 {
  const which = chosenTime(options);
  return which == "c" ? stat.ctime : which == "u" ? stat.atime : stat.mtime;
}

function byKeyThenName(left: Item, right: Item): i32 {
  if (left.key != right.key) return left.key > right.key ? -1 : 1;
  if (left.extension != right.extension) return compareStrings(left.extension, right.extension);
  return compareStrings(left.name, right.name);
}

function byVersion(left: Item, right: Item): i32 {
  const one = first(left.name);
  const other = second(right.name);
  const order = compareVersions(one, one + left.name.length, other, other + right.name.length);
  return order != 0 ? order : compareStrings(left.name, right.name);
}

/** -c and -u sort by their time too, unless it is only wanted for the long format. */
export function sortItems(items: Item[], options: Options, isLong: bool): void {
  let order = options.has("sort")
    ? translate(options, "sort", "none=U,size=S,time=t,version=v,extension=X,name=")
    : options.last("StUfvX");
  if (order == "U" || order == "f") return;
  if (order == "" && chosenTime(options) != "" && !isLong) order = "t";
  for (let i = 0; i < items.length; i++) {
    const stat = items[i].stat;
    const dot = order == "X" ? items[i].name.lastIndexOf(".") : -1;
    if (dot >= 0) items[i].extension = items[i].name.substring(dot);
    if (stat) items[i].key = order == "S" ? stat.size : order == "t" ? timeOf(stat, options) : 0;
  }
  items.sort(order == "v" ? byVersion : byKeyThenName);
  if (options.has("r")) items.reverse();
  if (options.has("group-directories-first")) putDirectoriesFirst(items);
}

function putDirectoriesFirst(items: Item[]): void {
  const others = new Array<Item>();
  let count = 0;
  for (let i = 0; i < items.length; i++) {
    if (items[i].leadsToDirectory) items[count++] = items[i];
    else others.push(items[i]);
  }
  for (let i = 0; i < others.length; i++) items[count++] = others[i];
}

import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, diex, shown, warn } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { getmntinfo, MountInfo, statfs, Statfs } from "../lib/libc/sys/mount";
import { divideUp, humanSize, KIBIBYTE } from "../lib/libutil/files/size";
import { printTable } from "../lib/libutil/text/table";

const HELP = `usage: df [-ahikmPT] [-t TYPE] [-x TYPE] [FILE...]

Prints how full file systems are.

  -a, --all                includes those that have no size
  -h, --human-readable     in units such as 1.5M
  -i, --inodes             counts files instead of bytes
  -k                       in units of 1024 bytes, which is the default
  -m                       in units of 1048576 bytes
  -P, --portability        with POSIX's headings
  -T, --print-type         with the type of each
  -t, --type=TYPE          only those of this type
  -x, --exclude-type=TYPE  none of this type

Lacks: -B, --output and --total.
`;

const MEBIBYTE: i64 = 1 << 20;
const TYPE_COLUMN = 1;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const mounts = getmntinfo();
  if (!mounts) die("cannot read the table of mounts");
  const report = new SpaceReport(options);
  const paths = options.operands;
  let status = EXIT_SUCCESS;
  for (let i = 0; i < mounts!.length && paths.length == 0; i++) {
    const space = statfs(mounts![i].path);
    if (space && (space.totalBytes > 0 || options.has("a"))) report.add(mounts![i], space);
  }
  for (let i = 0; i < paths.length; i++) {
    const space = statfs(paths[i]);
    if (space) {
      report.add(mountOf(space, mounts!), space);
    } else {
      warn(shown(paths[i]));
      status = EXIT_FAILURE;
    }
  }
  if (report.rows.length > 0) report.print();
  else if (status == EXIT_SUCCESS) diex("no file systems processed");
  return status;
}

/** The latest, since it hides any earlier one at the same place. */
function mountOf(space: Statfs, mounts: MountInfo[]): MountInfo {
  for (let i = mounts.length - 1; i >= 0; i--) {
    const other = statfs(mounts[i].path);
    if (other && other.dev == space.dev) return mounts[i];
  }
  return new MountInfo("-", "-", space.typeName, "");
}

class SpaceReport {
  readonly rows: string[][] = [];
  private readonly unit: string;

  constructor(private readonly options: Options) {
    this.unit = options.last("hkm");
  }

  add(mount: MountInfo, space: Statfs): void {
    const options = this.options;
    if (
      (options.has("t") && !options.values("t").includes(mount.typeName)) ||
      options.values("x").includes(mount.typeName)
    )
      return;
    const total = options.has("i") ? space.totalFiles : space.totalBytes;
    const free = options.has("i") ? space.freeFiles : space.freeBytes;
    const used = total - free;
    const share = total == 0 ? "-" : `${i32(ceil((100 * f64(used)) / f64(total)))}%`;
    this.rows.push([
      mount.source,
      mount.typeName,
      this.amount(total),
      this.amount(used),
      this.amount(free),
      share,
      mount.path,
    ]);
  }

  print(): void {
    const rows = this.rows;
    rows.unshift(["Filesystem", "Type"].concat(this.headings).concat(["Mounted on"]));
    const widths = [-14, -4, 5, 5, 5, 4, -1];
    if (!this.options.has("T")) {
      widths.splice(TYPE_COLUMN, 1);
      for (let i = 0; i < rows.length; i++) rows[i].splice(TYPE_COLUMN, 1);
    }
    printTable(rows, widths);
  }

  /** Of the columns that have figures. */
  private get headings(): string[] {
    if (this.options.has("i")) return ["Inodes", "IUsed", "IFree", "IUse%"];
    if (this.unit == "h") return ["Size", "Used", "Avail", "Use%"];
    if (this.options.has("P")) return [`${this.unitSize}-blocks`, "Used", "Available", "Capacity"];
    return [this.unit == "m" ? "1M-blocks" : "1K-blocks", "Used", "Available", "Use%"];
  }

  private get unitSize(): i64 {
    if (this.options.has("i")) return 1;
    return this.unit == "m" ? MEBIBYTE : KIBIBYTE;
  }

  private amount(bytes: i64): string {
    return this.unit == "h" ? humanSize(bytes) : divideUp(bytes, this.unitSize).toString();
  }
}

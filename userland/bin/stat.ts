import { STDIN_FILENO } from "../../abi/fcntl";
import { NAME_MAX } from "../../abi/limits";
import { FileType, S_BLKSIZE } from "../../abi/stat";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { groupName, userName } from "../lib/libc/etc/pwd";
import { DTTOIF } from "../lib/libc/fs/dirent";
import { dirname } from "../lib/libc/fs/path";
import { realpath } from "../lib/libc/fs/realpath";
import { quoted, warn } from "../lib/libc/stdio/err";
import { NO_PRECISION } from "../lib/libc/stdio/format";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { code, replaceAll } from "../lib/libc/string/bytes";
import { major, minor } from "../lib/libc/sys/device";
import { statfs, Statfs } from "../lib/libc/sys/mount";
import { readlink } from "../lib/libc/sys/names";
import { fstat, lstat, stat, Stat } from "../lib/libc/sys/stat";
import { divideDown } from "../lib/libc/time/calendar";
import { formatTime, FULL_ISO_FORMAT } from "../lib/libc/time/strftime";
import { nanosecondsOf, SECOND } from "../lib/libc/time/time";
import { Directives } from "../lib/libutil/files/directives";
import { strmode } from "../lib/libutil/files/mode";

const HELP = `usage: stat [-fLt] [-c FORMAT] FILE...

Shows the attributes of files, or of file systems.

  -L, --dereference    follows symbolic links
  -f, --file-system    describes the file system that each file is on
  -t, --terse          prints everything on one line
  -c, --format=FORMAT  prints FORMAT and a newline for each file
      --printf=FORMAT  the same, with backslash escapes and no newline

For a file, FORMAT has %n %N (name), %F (kind), %a %A %f (mode), %u %U %g %G (owner, group), %s (size),
%b %B %o (blocks), %d %D %i (device, inode), %h (links), %r %R %t %T (a device's numbers), %m (mount
point), %x %y %z (times) and %X %Y %Z (in seconds). For a file system it has %n (name), %T (kind),
%i (id), %l (longest name), %s %S (block size), %b %f %a (blocks in all, free, available) and %c %d
(inodes in all, free).

Lacks: times of birth.
`;

const FILE_HEAD = "  Size: %-10s\tBlocks: %-10b IO Block: %-6o %F\nDevice: %Hd,%Ld\tInode: %-10i  Links: ";
const FILE_TAIL =
  "\nAccess: (%04a/%A)  Uid: (%5u/%8U)   Gid: (%5g/%8G)\nAccess: %x\nModify: %y\nChange: %z\n Birth: %w\n";
const FILE_TERSE = "%n %s %b %f %u %g %D %i %h %t %T %X %Y %Z %W %o\n";
const FILE_SYSTEM =
  '  File: "%n"\n    ID: %-8i Namelen: %-7l Type: %T\nBlock size: %-10s Fundamental block size: %S\n' +
  "Blocks: Total: %-10b Free: %-10f Available: %a\nInodes: Total: %-10c Free: %d\n";
const FILE_SYSTEM_TERSE = "%n %i %l %t %s %S %b %f %a %c %d\n";

const NANOSECOND_DIGITS = 9;
/** By FileType. */
const KINDS =
  "weird file,fifo,character special file,,directory,,block special file,,regular file,,symbolic link,,socket";

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(1);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    if (!(options.has("f") ? showFileSystem(paths[i], options) : showFile(paths[i], options)))
      status = EXIT_FAILURE;
  }
  return status;
}

function show(directives: Directives, options: Options, usual: string): bool {
  const format = options.value("printf", options.has("c") ? options.value("c") : usual);
  const text = directives.expand(format, options.has("printf"));
  stdout.put(options.has("c") && !options.has("printf") ? text + "\n" : text);
  return true;
}

function showFile(path: string, options: Options): bool {
  const file = path == "-" ? fstat(STDIN_FILENO) : options.has("L") ? stat(path) : lstat(path);
  if (!file) return warn(`cannot stat ${quoted(path)}`);
  const directives = new FileDirectives(path, file);
  if (options.has("t")) return show(directives, options, FILE_TERSE);
  const isDevice = file.type == FileType.CharDevice || file.type == FileType.BlockDevice;
  const name = directives.nameAndTarget("").replaceAll("%", "%%");
  return show(
    directives,
    options,
    `  File: ${name}\n${FILE_HEAD}${isDevice ? "%-5h Device type: %Hr,%Lr" : "%h"}${FILE_TAIL}`,
  );
}

function showFileSystem(path: string, options: Options): bool {
  const system = statfs(path);
  if (!system) return warn(`cannot read file system information for ${quoted(path)}`);
  return show(
    new FileSystemDirectives(path, system),
    options,
    options.has("t") ? FILE_SYSTEM_TERSE : FILE_SYSTEM,
  );
}

class FileDirectives extends Directives {
  constructor(
    private readonly path: string,
    private readonly file: Stat,
  ) {
    super();
  }

  nameAndTarget(quote: string): string {
    const target = this.file.isSymlink ? readlink(this.path) : null;
    return inQuotes(this.path, quote) + (target !== null ? " -> " + inQuotes(target, quote) : "");
  }

  protected put(letter: i32): void {
    const file = this.file;
    // prettier-ignore
    switch (letter) {
      case code("n"): return this.text(this.path);
      case code("N"): return this.text(this.nameAndTarget("'"));
      case code("F"): return this.text(file.isRegular && file.size == 0 ? "regular empty file" : KINDS.split(",")[file.type]);
      case code("a"): return this.number(file.mode, "o");
      case code("A"): return this.text(strmode(file.type, file.mode));
      case code("f"): return this.number(DTTOIF(file.type) | file.mode, "x");
      case code("u"): return this.number(u32(file.uid));
      case code("U"): return this.text(userName(file.uid));
      case code("g"): return this.number(u32(file.gid));
      case code("G"): return this.text(groupName(file.gid));
      case code("s"): return this.number(file.size);
      case code("b"): return this.number(file.blocks);
      case code("B"): return this.number(S_BLKSIZE);
      case code("o"): return this.number(file.blockSize);
      case code("i"): return this.number(file.ino);
      case code("h"): return this.number(file.nlink);
      case code("m"): return this.text(mountPoint(this.path, file));
      case code("d"): return this.number(file.dev);
      case code("D"): return this.number(file.dev, "x");
      case code("r"): return this.number(file.rdev);
      case code("R"): return this.number(file.rdev, "x");
      case code("t"): return this.number(major(file.rdev), "x");
      case code("T"): return this.number(minor(file.rdev), "x");
      case code("H"): return this.number(major(this.nextLetter() == "d" ? file.dev : file.rdev));
      case code("L"): return this.number(minor(this.nextLetter() == "d" ? file.dev : file.rdev));
      case code("x"): return this.text(formatTime(FULL_ISO_FORMAT, file.atime));
      case code("y"): return this.text(formatTime(FULL_ISO_FORMAT, file.mtime));
      case code("z"): return this.text(formatTime(FULL_ISO_FORMAT, file.ctime));
      case code("w"): return this.text("-");
      case code("X"): return this.seconds(file.atime);
      case code("Y"): return this.seconds(file.mtime);
      case code("Z"): return this.seconds(file.ctime);
      case code("W"): return this.seconds(0);
      default: return this.text("?");
    }
  }

  /** The precision is the number of decimals; a bare dot means all nine. */
  private seconds(time: i64): void {
    const conversion = this.conversion;
    const hasBareDot =
      this.spelling.includes(".") && !this.spelling.includes(".0") && conversion.precision == 0;
    const decimals = hasBareDot ? NANOSECOND_DIGITS : conversion.precision;
    conversion.setPrecision(NO_PRECISION);
    if (decimals <= 0) return this.number(divideDown(time, i32(SECOND)), "d");
    const fraction = nanosecondsOf(abs(time))
      .toString()
      .padStart(NANOSECOND_DIGITS, "0")
      .padEnd(decimals, "0");
    this.text(`${time < 0 ? "-" : ""}${abs(time) / SECOND}.${fraction.substring(0, decimals)}`);
  }
}

class FileSystemDirectives extends Directives {
  constructor(
    private readonly path: string,
    private readonly system: Statfs,
  ) {
    super();
  }

  protected put(letter: i32): void {
    // prettier-ignore
    switch (letter) {
      case code("n"): return this.text(this.path);
      case code("T"): return this.text(this.system.typeName);
      case code("i"): return this.number(this.system.dev, "x");
      case code("l"): return this.number(NAME_MAX);
      case code("s"):
      case code("S"): return this.number(this.system.blockSize);
      case code("b"): return this.number(this.system.totalBytes / this.system.blockSize);
      case code("a"):
      case code("f"): return this.number(this.system.freeBytes / this.system.blockSize);
      case code("c"): return this.number(this.system.totalFiles);
      case code("d"): return this.number(this.system.freeFiles);
      case code("t"): return this.number(0);
      default: return this.text("?");
    }
  }
}

function inQuotes(name: string, quote: string): string {
  return quote == "" ? name : quote + replaceAll(name, "'", "'\\''") + quote;
}

function mountPoint(path: string, file: Stat): string {
  const start = realpath(file.isDirectory ? path : dirname(path));
  if (start === null) return "?";
  let point: string = start;
  for (; point != "/"; point = dirname(point)) {
    const above = stat(dirname(point));
    if (!above || above.dev != file.dev) break;
  }
  return point;
}

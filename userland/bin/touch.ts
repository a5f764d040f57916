import { Errno } from "../../abi/errno";
import { AT_FDCWD, AT_SYMLINK_NOFOLLOW, O_CREAT, O_NONBLOCK, O_WRONLY, STDOUT_FILENO } from "../../abi/fcntl";
import { UTIME_ATIME, UTIME_ATIME_NOW, UTIME_MTIME, UTIME_MTIME_NOW } from "../../abi/stat";
import { errno, FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, diex, quoted, warn } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { close, open } from "../lib/libc/sys/files";
import { fstatat, futimens, utimensat } from "../lib/libc/sys/stat";
import { getdate, parseDate, parseTimestamp } from "../lib/libc/time/getdate";
import { clock_gettime } from "../lib/libc/time/time";
import { BAD_TIME } from "../lib/libc/time/timezone";

const HELP = `usage: touch [-acfhm] [-d DATE] [-r FILE] [-t STAMP] FILE...

Sets the times of files, and makes those that do not exist.

  -a                    sets only the time of access
  -m                    sets only the time of modification
  -c, --no-create       makes no file
  -h, --no-dereference  changes a symbolic link itself, and makes no file
  -d, --date=DATE       uses DATE, as date reads it, instead of the present
  -r, --reference=FILE  uses the times of FILE, which -d may then move
  -t STAMP              uses [[CC]YY]MMDDhhmm[.ss]
  -f                    is ignored
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(1);
  const toucher = new Toucher(options);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) if (!toucher.touch(paths[i])) status = EXIT_FAILURE;
  return status;
}

class Toucher {
  private atime: i64 = 0;
  private mtime: i64 = 0;
  private which: i32 = 0;
  private readonly flags: i32;

  constructor(private readonly options: Options) {
    this.flags = options.has("h") ? AT_SYMLINK_NOFOLLOW : 0;
    if (options.has("t") && options.last("dr") != "") diex("cannot specify times from more than one source");
    const reference = options.has("r") ? fstatat(AT_FDCWD, options.value("r"), this.flags) : null;
    if (options.has("r") && !reference) die(`failed to get attributes of ${quoted(options.value("r"))}`);
    const now = clock_gettime();
    this.atime = this.chosenTime(reference ? reference.atime : now);
    this.mtime = this.chosenTime(reference ? reference.mtime : now);

    // Anyone who may write a file may set its times to the present, but only its owner to anything else.
    const isNow = !reference && this.mtime == now;
    if (options.has("a") || !options.has("m")) this.which |= isNow ? UTIME_ATIME_NOW : UTIME_ATIME;
    if (options.has("m") || !options.has("a")) this.which |= isNow ? UTIME_MTIME_NOW : UTIME_MTIME;
  }

  touch(path: string): bool {
    if (this.setTimes(path)) return true;
    if (errno == Errno.ENOENT && this.options.has("c")) return true;
    if (errno == Errno.ENOENT && !this.options.has("h")) {
      const fd = open(path, O_WRONLY | O_CREAT | O_NONBLOCK);
      if (fd != FAILED && close(fd) != FAILED && this.setTimes(path)) return true;
    }
    return warn(`cannot touch ${quoted(path)}`);
  }

  private setTimes(path: string): bool {
    if (path == "-") return futimens(STDOUT_FILENO, this.atime, this.mtime, this.which) != FAILED;
    return utimensat(AT_FDCWD, path, this.atime, this.mtime, this.which, this.flags) != FAILED;
  }

  private chosenTime(base: i64): i64 {
    const source = this.options.last("dt");
    const text = this.options.value(source);
    const time = source == "" ? base : source == "d" ? getdate(text, base) : parseTimestamp(text);
    if (time == BAD_TIME && source == "d" && parseDate(text, base))
      diex(`${quoted(text)}: a file's times must be from 1678 to 2261`);
    if (time == BAD_TIME) diex(`invalid date format ${quoted(text)}`);
    return time;
  }
}

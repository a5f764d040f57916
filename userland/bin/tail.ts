import { Errno } from "../../abi/errno";
import { O_NONBLOCK, O_RDONLY, SEEK_CUR, SEEK_SET } from "../../abi/fcntl";
import { errno, FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { quoted, shown, warnx } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { close, lseek, open } from "../lib/libc/sys/files";
import { kill } from "../lib/libc/sys/signal";
import { fstat, stat } from "../lib/libc/sys/stat";
import { nanosleep } from "../lib/libc/time/time";
import { Excerpt, modernize } from "../lib/libutil/filters/excerpt";
import { durationArgument } from "../lib/libutil/process/duration";

const HELP = `usage: tail [-fFqvz] [-n [+]LINES | -c [+]BYTES | -LINES] [FILE...]

Prints the end of files.

  -n, --lines=COUNT             this many lines, not 10; with +, from line COUNT on
  -c, --bytes=COUNT             the same, in bytes
  -f                            goes on printing what is added
      --follow[=HOW]            the same, by descriptor or by name
  -F                            follows by name, and waits for a file that is missing
  -s, --sleep-interval=SECONDS  how often to look, if not ten times a second
      --pid=PID                 stops following when that process has ended
  -q, --quiet, --silent         never prints the names of files
  -v, --verbose                 always prints them
  -z, --zero-terminated         lines end with NUL
`;

export function main(args: string[]): i32 {
  const options = new Options(modernize(args, "-+"), HELP);
  const excerpt = new Excerpt(options);
  if (excerpt.sign == "+") excerpt.count = max(excerpt.count - 1, 0);
  const follower = new Follower(excerpt, options);
  const follows = options.last("fF") != "" || options.has("follow");
  const files = options.files;

  let status = EXIT_SUCCESS;
  for (let i = 0; i < files.length; i++) {
    const input = Input.open(files[i]);
    if (input) {
      follower.announce(input.name);
      if (excerpt.sign == "+") excerpt.printAllButFirst(input);
      else excerpt.printLast(input);
    }
    if (input && follows && canGrow(input)) follower.add(input.name, input.fd);
    else if (!input || !input.close()) status = EXIT_FAILURE;
    if (!input && options.has("F")) follower.add(files[i], FAILED);
  }
  follower.follow();
  return status;
}

/** A pipe on standard input that has ended has ended for good. */
function canGrow(input: Input): bool {
  const stat = fstat(input.fd);
  return !input.error && stat != null && (stat.isRegular || input.name != "-");
}

class Follower {
  private readonly names: string[] = [];
  /** FAILED for a name that has had no file yet. */
  private readonly descriptors: i32[] = [];
  private lastAnnounced: string = "";
  private readonly byName: bool;
  private readonly interval: i64;
  /** The process whose end is the end of following, or 0. */
  private readonly writer: i32;

  constructor(
    private readonly excerpt: Excerpt,
    options: Options,
  ) {
    const how = options.value("follow");
    if (!["", "name", "descriptor"].includes(how)) options.usageError(`cannot follow by ${quoted(how)}`);
    this.byName = options.has("F") || how == "name";
    this.interval = durationArgument(options.value("s", "0.1"));
    this.writer = i32(integerArgument(options.value("pid", "0"), "process id", 0, i32.MAX_VALUE));
  }

  announce(name: string): void {
    this.excerpt.announce(name);
    this.lastAnnounced = name;
  }

  add(name: string, fd: i32): void {
    this.names.push(name);
    this.descriptors.push(fd);
  }

  follow(): void {
    for (let goesOn = this.names.length > 0; goesOn;) {
      stdout.flush();
      nanosleep(this.interval);
      goesOn = this.writer == 0 || kill(this.writer, 0) != FAILED || errno == Errno.EPERM;
      for (let i = 0; i < this.names.length; i++) {
        const name = this.names[i];
        if (this.descriptors[i] != FAILED) this.printAdditions(name, this.descriptors[i]);
        if (this.byName && name != "-") this.descriptors[i] = reopen(name, this.descriptors[i]);
      }
    }
  }

  private printAdditions(name: string, fd: i32): void {
    const stat = fstat(fd);
    if (stat && stat.isRegular && stat.size < lseek(fd, 0, SEEK_CUR)) {
      warnx(`${shown(name)}: file truncated`);
      lseek(fd, 0, SEEK_SET);
    }
    const input = new Input(fd, name);
    while (input.nextChunk()) {
      if (name != this.lastAnnounced) this.announce(name);
      stdout.write(input.address, input.length);
      stdout.flush();
    }
  }
}

/** A descriptor for the file that now has `name`, if that is a new one; else `fd`. */
function reopen(name: string, fd: i32): i32 {
  const named = stat(name);
  const fresh = named && !named.isSameFile(fstat(fd)) ? open(name, O_RDONLY | O_NONBLOCK) : FAILED;
  if (fresh == FAILED) return fd;
  warnx(`${quoted(name)} has ${fd == FAILED ? "appeared" : "been replaced"};  following new file`);
  if (fd != FAILED) close(fd);
  return fresh;
}

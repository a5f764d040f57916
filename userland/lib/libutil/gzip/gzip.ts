/** Which files gzip reads and writes. An original goes only once its replacement is complete. */
import { Errno, strerror } from "../../../../abi/errno";
import { O_CREAT, O_EXCL, O_RDONLY, O_WRONLY, STDIN_FILENO, STDOUT_FILENO } from "../../../../abi/fcntl";
import { Disposition, Signal } from "../../../../abi/signal";
import { ACCESSPERMS, UTIME_ATIME, UTIME_MTIME } from "../../../../abi/stat";
import { errno, FAILED } from "../../libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../libc/crt/exit";
import { FTS_COMFOLLOW, FTS_SORTED, Visit, Walk } from "../../libc/fs/fts";
import { basename } from "../../libc/fs/path";
import { shown, tell, warn, warnx } from "../../libc/stdio/err";
import { Input } from "../../libc/stdio/input";
import { Output, stdout } from "../../libc/stdio/output";
import { Options } from "../../libc/stdlib/getopt";
import { close, open } from "../../libc/sys/files";
import { unlink } from "../../libc/sys/names";
import { defaultSignal, dispositionOf, raise, sigaction } from "../../libc/sys/signal";
import { fchmod, fchown, fstat, futimens, lstat, stat, Stat } from "../../libc/sys/stat";
import { isatty } from "../../libc/sys/terminal";
import { SECOND } from "../../libc/time/time";
import { DEFAULT_LEVEL } from "../../libz/deflate";
import { GzipReader, GzipWriter } from "../../libz/gzip";
import { Listing, Sizes } from "./report";

const OPTIONS = `
  -c, --stdout, --to-stdout       writes to standard output, and keeps the files
  -d, --decompress, --uncompress  decompresses
  -f, --force                     overwrites, and accepts links and terminals; with -cd, copies other data
  -k, --keep                      keeps the files
  -l, --list                      lists the sizes of compressed files
  -t, --test                      checks compressed files
  -n, --no-name                   does not save the name and time
  -N, --name                      restores them
  -q, --quiet                     gives no warnings
  -v, --verbose                   says how much each file shrank
  -r, --recursive                 does the files in directories
  -S, --suffix=SUFFIX             uses this in place of .gz
  -1, --fast                      compresses fastest
  -2
  -3
  -4
  -5
  -6                              is the default
  -7
  -8
  -9, --best                      compresses best
`;

const EXIT_WARNING = 2;
const PRIVATE_MODE = 0o600;
/** A file too short to have a magic number is reported as cut short. */
const MAGIC_BITS = 16;
const TAR_SUFFIX = ".tgz";

const FATAL_SIGNALS: StaticArray<Signal> = [Signal.SIGHUP, Signal.SIGINT, Signal.SIGTERM];

/** gunzip and zcat are this with some options given already. */
export function gzip(args: string[], help: string): i32 {
  return new Gzip(new Options(args, help + OPTIONS)).run();
}

/** The file that is being written, or "". */
let unfinished = "";

function removeUnfinishedAndDie(signal: i32): void {
  if (unfinished != "") unlink(unfinished);
  defaultSignal(signal);
  raise(signal);
}

class Gzip {
  private status: i32 = EXIT_SUCCESS;
  private readonly suffix: string;
  private readonly forces: bool;
  /** Under -l and -t, data is decompressed and dropped. */
  private readonly onlyReads: bool;
  private readonly decompresses: bool;
  private readonly inPlace: bool;
  private readonly listing: Listing;

  constructor(private readonly options: Options) {
    const onlyReads = options.last("lt") != "";
    this.suffix = options.value("S", ".gz");
    this.forces = options.has("f");
    this.onlyReads = onlyReads;
    this.decompresses = onlyReads || options.has("d");
    this.inPlace = !onlyReads && !options.has("c");
    this.listing = new Listing(options.has("q"), options.has("v"));
  }

  run(): i32 {
    if (this.suffix == "") this.options.usageError("invalid suffix ''");
    for (let i = 0; i < FATAL_SIGNALS.length; i++) {
      if (dispositionOf(FATAL_SIGNALS[i]) != Disposition.Ignore)
        sigaction(FATAL_SIGNALS[i], removeUnfinishedAndDie);
    }
    const files = this.options.files;
    for (let i = 0; i < files.length; i++) {
      if (files[i] == "-") this.doStandardInput();
      else this.doOperand(files[i]);
    }
    this.listing.finish();
    return this.status;
  }

  private doStandardInput(): void {
    if (!this.forces && isatty(this.decompresses ? STDIN_FILENO : STDOUT_FILENO)) {
      this.error(
        "stdin",
        `compressed data not ${this.decompresses ? "read from" : "written to"} a terminal; -f forces it`,
      );
    } else {
      this.convert(STDIN_FILENO, "stdin", "stdout", false);
    }
  }

  private doOperand(path: string): void {
    if (this.decompresses && !lstat(path) && lstat(path + this.suffix)) path += this.suffix;
    const walk = new Walk(path, FTS_SORTED | (this.forces || !this.inPlace ? FTS_COMFOLLOW : 0));
    for (let node = walk.next(); node; node = walk.next()) {
      if (node.visit == Visit.Failed || node.visit == Visit.Unreadable) {
        this.error(node.path, strerror(errno));
      } else if (node.visit == Visit.File) {
        this.doFile(node.path, node.stat, node.depth > 0);
      } else if (!this.options.has("r")) {
        this.warning(node.path, "is a directory -- ignored");
        walk.skip();
      }
    }
  }

  private doFile(path: string, attributes: Stat, wasFound: bool): void {
    const plainName = this.withoutSuffix(path);
    const hasSuffix = plainName != path;
    if (wasFound && hasSuffix != this.decompresses) return;
    if (attributes.isSymlink && this.inPlace && !(this.forces && stat(path)))
      return this.error(path, strerror(Errno.ELOOP));
    if (this.inPlace && !this.mayReplace(path, attributes, hasSuffix)) return;
    const fd = open(path, O_RDONLY);
    if (fd == FAILED) return this.error(path, strerror(errno));
    this.convert(fd, path, this.decompresses ? plainName : path + this.suffix, this.inPlace);
    close(fd);
  }

  private mayReplace(path: string, attributes: Stat, hasSuffix: bool): bool {
    if (!attributes.isRegular && !attributes.isSymlink) {
      this.warning(path, "is not a directory or a regular file -- ignored");
    } else if (attributes.nlink > 1 && !this.forces) {
      this.warning(path, "has other links -- unchanged");
    } else if (this.decompresses && !hasSuffix) {
      this.warning(path, "unknown suffix -- ignored");
    } else if (!this.decompresses && hasSuffix && !this.forces) {
      if (!this.options.has("q")) warnx(`${shown(path)} already has the suffix -- unchanged`);
    } else {
      return true;
    }
    return false;
  }

  private withoutSuffix(path: string): string {
    const name = basename(path);
    if (name.endsWith(this.suffix) && name != this.suffix) return path.slice(0, -this.suffix.length);
    if (name.endsWith(TAR_SUFFIX)) return path.slice(0, -TAR_SUFFIX.length) + ".tar";
    return name.endsWith(".gz") && name != ".gz" ? path.slice(0, path.lastIndexOf(".")) : path;
  }

  /** Reads `fd`, whose name is `path`. Writes to `target` if `inPlace`, and otherwise to standard output. */
  private convert(fd: i32, path: string, target: string, inPlace: bool): void {
    const attributes = fstat(fd);
    if (!attributes) return this.error(path, strerror(errno));
    const reader: GzipReader | null = this.decompresses ? new GzipReader(fd) : null;
    if (reader && !reader.isCompressed && (inPlace || this.onlyReads || !this.forces)) {
      if (reader.input.need(MAGIC_BITS)) reader.input.fail("not in gzip format");
      return this.error(path, reader.input.problem);
    }
    if (reader && this.options.last("nN") == "N") {
      if (reader.name != "") target = path.substring(0, path.lastIndexOf("/") + 1) + basename(reader.name);
      if (reader.seconds != 0) attributes.mtime = i64(reader.seconds) * SECOND;
    }
    const output: Output | null = inPlace ? this.create(target, attributes) : stdout;
    if (!output) return;
    const sizes = reader
      ? this.decompress(reader, path, output)
      : this.compress(new Input(fd, path), attributes, output);
    if (inPlace && !this.complete(output, target, attributes, sizes != null)) return;
    if (inPlace && !this.options.has("k") && unlink(path) == FAILED) return this.error(path, strerror(errno));
    if (sizes && this.options.has("l")) this.listing.add(sizes, target, attributes.mtime);
    else if (sizes && this.options.has("v")) this.report(sizes, path, target, inPlace);
  }

  private compress(input: Input, attributes: Stat, output: Output): Sizes | null {
    const level = this.options.last("123456789");
    const savesName = attributes.isRegular && this.options.last("nN") != "n";
    const seconds = attributes.mtime / SECOND;
    const writer = new GzipWriter(
      output,
      level == "" ? DEFAULT_LEVEL : i32.parse(level),
      savesName && input.fd != STDIN_FILENO ? basename(input.name) : "",
      savesName && seconds == i64(u32(seconds)) ? u32(seconds) : 0,
    );
    while (!output.error && input.nextChunk()) writer.write(input.address, input.length);
    if (input.error) {
      this.error(input.name, strerror(input.error));
      return null;
    }
    writer.finish();
    return new Sizes(writer.packedSize, writer.plainSize, writer.overhead);
  }

  private decompress(reader: GzipReader, path: string, output: Output): Sizes | null {
    while (!output.error && reader.nextChunk())
      if (!this.onlyReads) output.write(reader.address, reader.length);
    if (reader.input.problem != "") {
      this.error(path, reader.input.problem);
      return null;
    }
    if (reader.hasGarbage) this.warning(path, "decompression OK, trailing garbage ignored");
    return new Sizes(reader.input.total, reader.plainSize, reader.overhead, reader.checksum);
  }

  private create(target: string, original: Stat): Output | null {
    if (this.forces && !original.isSameFile(lstat(target))) unlink(target);
    const fd = open(target, O_WRONLY | O_CREAT | O_EXCL, PRIVATE_MODE);
    if (fd != FAILED) {
      unfinished = target;
      return new Output(fd, false);
    }
    if (errno == Errno.EEXIST) this.warning(target, "already exists; not overwritten");
    else this.error(target, strerror(errno));
    return null;
  }

  /** Gives the new file the attributes of the old, or removes it if it is not whole. */
  private complete(output: Output, target: string, original: Stat, isWhole: bool): bool {
    let error = output.flush() ? Errno.OK : output.error;
    const keepsOwner = fchown(output.fd, original.uid, original.gid) != FAILED;
    if (
      fchmod(output.fd, keepsOwner ? original.mode : original.mode & ACCESSPERMS) == FAILED ||
      futimens(output.fd, original.atime, original.mtime, UTIME_ATIME | UTIME_MTIME) == FAILED
    ) {
      warn(`cannot set the attributes of ${shown(target)}`);
    }
    if (close(output.fd) == FAILED) error = errno;
    if (error) this.error(target, strerror(error));
    if (error || !isWhole) unlink(target);
    unfinished = "";
    return isWhole && !error;
  }

  private report(sizes: Sizes, path: string, target: string, inPlace: bool): void {
    const outcome = inPlace
      ? ` -- ${this.options.has("k") ? "created" : "replaced with"} ${shown(target)}`
      : "";
    tell(`${shown(path)}:\t${this.onlyReads ? " OK" : sizes.ratio + outcome}\n`);
  }

  private error(path: string, message: string): void {
    warnx(`${shown(path)}: ${message}`);
    this.status = EXIT_FAILURE;
  }

  private warning(path: string, message: string): void {
    if (!this.options.has("q")) warnx(`${shown(path)}: ${message}`);
    if (this.status == EXIT_SUCCESS) this.status = EXIT_WARNING;
  }
}

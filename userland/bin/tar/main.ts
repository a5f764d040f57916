import {
  O_CREAT,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
  SEEK_END,
  SEEK_SET,
  STDIN_FILENO,
  STDOUT_FILENO,
} from "../../../abi/fcntl";
import { FAILED } from "../../lib/libc/crt/errno";
import { setFailureStatus } from "../../lib/libc/crt/exit";
import { die, diex, quoted, shown } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { Option, Options } from "../../lib/libc/stdlib/getopt";
import { NEWLINE } from "../../lib/libc/string/bytes";
import { close, lseek, open } from "../../lib/libc/sys/files";
import { chdir } from "../../lib/libc/sys/names";
import { fstat } from "../../lib/libc/sys/stat";
import { isatty } from "../../lib/libc/sys/terminal";
import { Archiver } from "./create";
import { Extractor } from "./extract";
import { Kind } from "./member";
import { ArchiveReader } from "./reader";
import { EXIT_TROUBLE, Reporter } from "./report";
import { Exclusions, readNames, Wanted } from "./selection";
import { ArchiveWriter, Format } from "./writer";

const HELP = `usage: tar -c|-r|-t|-x [-ahkmOopvz] [-f ARCHIVE] [-C DIRECTORY] [FILE...]

Makes, lists and extracts archives.

  -c, --create                makes an archive
  -r, --append                adds to its end
  -t, --list                  lists its members
  -x, --extract, --get        extracts them, never outside the directory
  -f, --file=ARCHIVE          in place of standard input or output
  -C, --directory=DIRECTORY   goes there, for the files that follow
  -v, --verbose               names each member; twice, or with -t, gives details
  -z, --gzip, --gunzip        compresses; when reading, gzip is recognized anyway
  -a, --auto-compress         compresses if the name ends in .gz or .tgz
  -T, --files-from=LIST       takes names from a file
      --null                  in which NUL ends each
      --exclude=PATTERN       leaves out what matches
  -X, --exclude-from=LIST     takes such patterns from a file
      --exclude-vcs           leaves out .git and the like
      --numeric-owner         uses ids, and not names
When making an archive:
  -h, --dereference           follows symbolic links
      --no-recursion          leaves out what is in directories
      --one-file-system       stays on one file system
  -H, --format=FORMAT         pax (the default, which keeps nanoseconds), ustar or gnu
      --pax-option=LIST       accepts delete=atime, delete=ctime and exthdr.name, which change nothing
      --sort=ORDER            name or none
      --mtime=DATE            records this time
      --clamp-mtime           but only for files that are newer
      --owner=USER            records this owner: NAME, ID or NAME:ID
      --group=GROUP           and this group
      --mode=MODE             changes the recorded modes as chmod would
When reading one:
      --wildcards             takes the operands as patterns
      --strip-components=N    drops N leading directories
  -O, --to-stdout             writes the data to standard output
  -k, --keep-old-files        fails on a file that exists
      --skip-old-files        passes over it
      --overwrite             replaces it, which is the default
  -m, --touch                 does not restore times
  -p, --preserve-permissions, --same-permissions  ignores the umask, as root does
      --no-same-permissions   applies it
      --same-owner            restores owners, as root does
  -o, --no-same-owner         does not

Lacks: -u, -d, -P, --delete, --transform, sparse members, and compression other than gzip.
`;

const LETTERS_WITH_VALUES = "fCTXH";
/** In the list of steps, the name of one that is an operand. */
const OPERAND = "";

export function main(givenArgs: string[]): i32 {
  setFailureStatus(EXIT_TROUBLE);
  const args = unbundle(givenArgs);
  const options = new Options(args, HELP);
  const action = options.last("crtx");
  if (action == "" || options.last("crtx".replace(action, "")) != "")
    options.usageError("give exactly one of -c, -r, -t and -x");
  const writes = action == "c" || action == "r";
  if (writes && options.operands.length == 0 && !options.has("T"))
    options.usageError("refusing to create an empty archive");

  const steps = listSteps(args, options.has("null") ? 0 : NEWLINE);
  const path = options.value("f", "-");
  const verbosity = options.values("v").length + i32(action == "t");
  const stdoutHasData = writes ? path == "-" : action == "x" && options.has("O");
  const reporter = new Reporter(verbosity, stdoutHasData, options.has("numeric-owner"));
  if (writes) writeArchive(path, steps, options, reporter);
  else readArchive(path, steps, options, reporter);
  return reporter.status;
}

/** Rewrites the old style, "cfz ARCHIVE", as "-c -f ARCHIVE -z". */
function unbundle(args: string[]): string[] {
  if (args.length == 0 || args[0].startsWith("-")) return args;
  const letters = args.shift();
  const result = new Array<string>();
  for (let i = 0; i < letters.length; i++) {
    result.push("-" + letters.charAt(i));
    if (LETTERS_WITH_VALUES.includes(letters.charAt(i)) && args.length > 0) result.push(args.shift());
  }
  return result.concat(args);
}

/** The names and the -C options, in the order given, with the names from each -T in its place. */
function listSteps(args: string[], delimiter: u8): Option[] {
  const steps = new Array<Option>();
  while (args.length > 0) {
    const part = new Options(args, HELP, true);
    for (let i = 0; i < part.given.length; i++) {
      const option = part.given[i];
      if (option.name == "C") steps.push(option);
      if (option.name == "T") addOperands(steps, readNames(option.value, delimiter));
    }
    const rest = part.operands;
    const optionsAreOver = rest.length < args.length && args[args.length - rest.length - 1] == "--";
    let count = 1;
    while (count < rest.length && (optionsAreOver || !rest[count].startsWith("-"))) count++;
    addOperands(steps, rest.slice(0, count));
    args = rest.slice(count);
  }
  return steps;
}

function addOperands(steps: Option[], names: string[]): void {
  for (let i = 0; i < names.length; i++) steps.push(new Option(OPERAND, names[i]));
}

function changeDirectory(path: string): void {
  if (chdir(path) == FAILED) die(`${shown(path)}: cannot change to it`);
}

function openArchive(path: string, flags: i32): i32 {
  const fd = path != "-" ? open(path, flags) : flags == O_RDONLY ? STDIN_FILENO : STDOUT_FILENO;
  if (fd == FAILED) die(`${shown(path)}: cannot open`);
  if (path == "-" && isatty(fd)) diex("refusing to use a terminal as the archive (is -f missing?)");
  return fd;
}

function chooseFormat(options: Options): Format {
  const settings = options.value("pax-option", "delete=atime").split(",");
  for (let i = 0; i < settings.length; i++) {
    if (
      settings[i] == "delete=atime" ||
      settings[i] == "delete=ctime" ||
      settings[i].startsWith("exthdr.name=")
    )
      continue;
    options.usageError(`unsupported pax option ${quoted(settings[i])}`);
  }
  const name = options.value("H", "pax");
  if (name == "ustar" || name == "gnu") return name == "gnu" ? Format.Gnu : Format.Ustar;
  if (name != "pax" && name != "posix") options.usageError(`invalid archive format ${quoted(name)}`);
  return Format.Pax;
}

function writeArchive(path: string, steps: Option[], options: Options, reporter: Reporter): void {
  const format = chooseFormat(options);
  const appends = options.has("r");
  const compresses =
    options.has("z") || (options.has("a") && (path.endsWith(".gz") || path.endsWith(".tgz")));
  if (appends && (compresses || path == "-"))
    options.usageError("-r needs an archive that is an uncompressed file");
  const fd = openArchive(path, O_CREAT | (appends ? O_RDWR : O_WRONLY | O_TRUNC));
  const writer = new ArchiveWriter(fd, format, compresses, appends ? seekToEnd(fd, path) : 0);
  const archiver = new Archiver(options, writer, fstat(fd), reporter);
  for (let i = 0; i < steps.length; i++) {
    if (steps[i].name == OPERAND) archiver.addTree(steps[i].value);
    else changeDirectory(steps[i].value);
  }
  writer.finish();
  if (close(fd) == FAILED) reporter.failed(path, "close");
}

/** Moves to where the next member belongs, and returns that offset. */
function seekToEnd(fd: i32, path: string): i64 {
  if (lseek(fd, 0, SEEK_END) == 0) return 0;
  if (lseek(fd, 0, SEEK_SET) == FAILED) die(`${shown(path)}: cannot seek`);
  const reader = new ArchiveReader(fd, path);
  if (reader.source.isCompressed) diex(`${shown(path)}: cannot add to a compressed archive`);
  while (reader.nextMember()) continue;
  return lseek(fd, reader.headerOffset, SEEK_SET);
}

function readArchive(path: string, steps: Option[], options: Options, reporter: Reporter): void {
  const reader = new ArchiveReader(openArchive(path, O_RDONLY), path == "-" ? "standard input" : path);
  const exclusions = new Exclusions(options);
  const names = new Array<string>();
  for (let i = 0; i < steps.length; i++) {
    if (steps[i].name == OPERAND) names.push(steps[i].value);
    else changeDirectory(steps[i].value);
  }
  const wanted = new Wanted(names, options.has("wildcards"));
  const extractor = new Extractor(options, reader, reporter);
  const extracts = options.has("x");
  const toStdout = extracts && options.has("O");
  for (let member = reader.nextMember(); member; member = reader.nextMember()) {
    if (!wanted.has(member.name) || exclusions.has(member.name)) continue;
    const isFile = member.kind != Kind.GnuVolumeLabel;
    if (extracts && isFile && (!toStdout || member.kind == Kind.GnuSparse)) extractor.extract(member);
    else reporter.list(member, member.name);
    while (toStdout && member.kind == Kind.Regular && reader.nextData())
      stdout.write(reader.address, reader.length);
  }
  extractor.finish();
  wanted.reportMissing(reporter);
}

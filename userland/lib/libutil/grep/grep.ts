/** All of grep, egrep and fgrep: their options, and which files they search. */
import { O_CLOEXEC, O_RDONLY, STDIN_FILENO, STDOUT_FILENO } from "../../../../abi/fcntl";
import { fail, FAILED } from "../../libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS, exit, setFailureStatus } from "../../libc/crt/exit";
import { fnmatch } from "../../libc/fs/fnmatch";
import { FTS_COMFOLLOW, FTS_LOGICAL, FTS_SORTED, Visit, Walk, WalkNode } from "../../libc/fs/fts";
import { stripTrailingSlashes } from "../../libc/fs/path";
import { diex, shown, warn, warnx } from "../../libc/stdio/err";
import { Input } from "../../libc/stdio/input";
import { stdout } from "../../libc/stdio/output";
import { Option, Options } from "../../libc/stdlib/getopt";
import { isDigit } from "../../libc/string/bytes";
import { close, openat } from "../../libc/sys/files";
import { fstat, Stat } from "../../libc/sys/stat";
import {
  REG_EXTENDED,
  REG_ICASE,
  REG_LITERAL,
  REG_WHOLE,
  REG_WORDS,
  Regex,
  regexError,
} from "../../libregex/regex";
import { Printer } from "./printer";
import { Search } from "./search";
import { Report, Settings } from "./settings";

export const GREP_OPTIONS = `\
  -E, --extended-regexp      patterns are extended regular expressions
  -F, --fixed-strings        patterns are plain strings
  -G, --basic-regexp         patterns are basic regular expressions, as by default
  -e, --regexp=PATTERNS      adds patterns, one to a line
  -f, --file=FILE            adds the patterns in FILE
  -i, -y, --ignore-case      ignores case
  -v, --invert-match         selects the lines that do not match
  -w, --word-regexp          matches only whole words
  -x, --line-regexp          matches only whole lines
  -m, --max-count=COUNT      leaves a file after COUNT selected lines
  -c, --count                prints only how many lines are selected
  -l, --files-with-matches   prints only the names of files with a selected line
  -L, --files-without-match  prints only the names of files with none
  -q, --quiet, --silent      prints nothing, and stops at the first selected line
  -s, --no-messages          says nothing of files that cannot be read
  -o, --only-matching        prints each match on a line of its own
  -n, --line-number          prints line numbers
  -b, --byte-offset          prints byte offsets
  -H, --with-filename        prints file names
  -h, --no-filename          prints no file names
      --label=NAME           calls standard input NAME
  -Z, --null                 ends each file name with NUL
  -z, --null-data            lines end with NUL
  -A, --after-context=COUNT  also prints COUNT lines after each
  -B, --before-context=COUNT  also prints COUNT lines before each
  -C, --context=COUNT        does both, as -COUNT does
      --group-separator=TEXT  parts groups of lines with TEXT, and not --
      --no-group-separator   parts them with nothing
      --color[=WHEN], --colour[=WHEN]  marks matches: always, never or auto
      --line-buffered        flushes after every line
  -a, --text                 treats binary files as text
  -I                         treats binary files as having no match
      --binary-files=TYPE    binary, text or without-match
  -U, --binary               keeps carriage returns, which grep always does
  -r, --recursive            searches directories
  -R, --dereference-recursive  does so, and follows every symbolic link
  -d, --directories=ACTION   read, skip or recurse
      --include=GLOB         searches only files with such names
      --exclude=GLOB         skips files with such names
      --exclude-dir=GLOB     skips directories with such names`;

const EXIT_TROUBLE = 2;

/** `help` must hold GREP_OPTIONS. */
export function grep(args: string[], help: string): i32 {
  setFailureStatus(EXIT_TROUBLE);
  const options = new Options(spellOutContext(args), help);
  const regex = compilePatterns(options);
  const settings = new Settings(options);
  if (settings.mostLines == 0 && settings.report != Report.FilesWithout) return EXIT_FAILURE;
  const searcher = new Grep(options, regex, settings);
  const operands = options.operands;
  if (operands.length == 0) searcher.searchDefault();
  for (let i = 0; i < operands.length; i++) searcher.searchOperand(operands[i]);
  return searcher.status;
}

/** For egrep and fgrep. */
export function grepAs(syntax: string, args: string[], help: string): i32 {
  if (args.length == 0 || args[0] != "--help") return grep([syntax].concat(args), `${help}\n${GREP_OPTIONS}`);
  stdout.put(help);
  return EXIT_SUCCESS;
}

const OPTIONS_WITH_VALUES = "efmABCd";

/** Rewrites -5 as -C5, and -n5i as -nC5 -i. */
function spellOutContext(args: string[]): string[] {
  for (let i = 0; i < args.length && args[i] != "--"; i++) {
    const arg = args[i];
    // The value of a long option may look like a number of lines.
    if (arg.startsWith("--") && GREP_OPTIONS.includes(` ${arg}=`)) i++;
    if (!arg.startsWith("-") || arg.startsWith("--")) continue;
    let at = 1;
    while (at < arg.length && !isDigit(arg.charCodeAt(at)) && !OPTIONS_WITH_VALUES.includes(arg.charAt(at)))
      at++;
    let end = at;
    while (isDigit(arg.charCodeAt(end))) end++;
    if (end > at) {
      const rest = end < arg.length ? ["-" + arg.substring(end)] : new Array<string>();
      args[i] = `${arg.substring(0, at)}C${arg.substring(at, end)}`;
      args = args
        .slice(0, i + 1)
        .concat(rest)
        .concat(args.slice(i + 1));
    } else if (at == arg.length - 1) {
      i++;
    }
  }
  return args;
}

/** Takes the first operand, if no option gives a pattern. */
function readPatterns(options: Options): string[] {
  const texts = options.values("e");
  if (options.last("ef") == "") texts.push(options.expectOperands(1).shift());
  const patterns = texts.length > 0 ? texts.join("\n").split("\n") : texts;
  const files = options.values("f");
  for (let i = 0; i < files.length; i++) {
    const input = Input.open(files[i]);
    while (input && input.nextLine()) patterns.push(input.text);
    if (!input || !input.close()) exit(EXIT_TROUBLE);
  }
  return patterns;
}

function compilePatterns(options: Options): Regex {
  if (i32(options.has("E")) + i32(options.has("F")) + i32(options.has("G")) > 1)
    diex("conflicting matchers specified");
  let flags = options.has("E") ? REG_EXTENDED : options.has("F") ? REG_LITERAL : 0;
  if (options.has("i")) flags |= REG_ICASE;
  if (options.has("w")) flags |= REG_WORDS;
  if (options.has("x")) flags |= REG_WHOLE;
  const regex = Regex.compileAny(readPatterns(options), flags);
  if (!regex) diex(regexError);
  return regex!;
}

/** Chooses the files, and reports on each. */
class Grep {
  private readonly printer: Printer;
  private readonly search: Search;
  private readonly output: Stat | null = fstat(STDOUT_FILENO);
  private selectedAny: bool = false;
  private hadTrouble: bool = false;

  constructor(
    private readonly options: Options,
    regex: Regex,
    private readonly settings: Settings,
  ) {
    const printer = new Printer(settings, regex);
    this.printer = printer;
    this.search = new Search(settings, regex, printer);
  }

  get status(): i32 {
    return this.hadTrouble ? EXIT_TROUBLE : this.selectedAny ? EXIT_SUCCESS : EXIT_FAILURE;
  }

  searchDefault(): void {
    if (this.settings.directories == "recurse") this.searchTree(".", "./".length);
    else this.searchOperand("-");
  }

  searchOperand(path: string): void {
    if (path == "-") this.searchFile(STDIN_FILENO, this.options.value("label", "(standard input)"), false);
    else this.searchTree(path, 0);
  }

  /** Names are shown without their first `hidden` bytes. */
  private searchTree(root: string, hidden: i32): void {
    const walk = new Walk(root, FTS_SORTED | (this.options.has("R") ? FTS_LOGICAL : FTS_COMFOLLOW));
    for (let node = walk.next(); node; node = walk.next()) {
      const name = node.depth > 0 ? node.path.substring(hidden) : root;
      if (node.visit == Visit.File) this.visitFile(node, name);
      else if (node.visit == Visit.Enter && !(hidden > 0 && node.depth == 0) && !this.enters(node))
        walk.skip();
      else if (node.visit == Visit.Failed || node.visit == Visit.Unreadable) this.trouble(name);
      else if (node.visit == Visit.Cycle && !this.options.has("s"))
        warnx(`${shown(name)}: warning: recursive directory loop`);
    }
  }

  private enters(node: WalkNode): bool {
    const globs = this.options.values("exclude-dir");
    for (let i = 0; i < globs.length; i++)
      if (nameMatches(stripTrailingSlashes(globs[i]), node.name)) return false;
    if (this.settings.directories == "read") this.openAndSearch(node, node.name);
    return this.settings.directories == "recurse";
  }

  /** Devices, FIFOs and links are read only if they are operands, or under -R. */
  private visitFile(node: WalkNode, name: string): void {
    const isWanted = node.depth == 0 || node.stat.isRegular || this.options.has("R");
    if (isWanted && isIncluded(this.options.given, node.name)) this.openAndSearch(node, name);
  }

  private openAndSearch(node: WalkNode, name: string): void {
    const fd = openat(node.dirfd, node.name, O_RDONLY | O_CLOEXEC);
    if (fd == FAILED) return this.trouble(name);
    this.searchFile(fd, name, node.depth > 0);
    close(fd);
  }

  private searchFile(fd: i32, name: string, isInDirectory: bool): void {
    const settings = this.settings;
    if (this.wouldNeverEnd(fd)) {
      if (!this.options.has("s")) warnx(`${shown(name)}: input file is also the output`);
      this.hadTrouble = true;
      return;
    }
    const naming = this.options.last("hH");
    this.printer.beginFile(
      name,
      naming == "" ? isInDirectory || this.options.operands.length > 1 : naming == "H",
    );
    const count = this.search.run(fd);
    if (this.search.error) {
      fail(this.search.error);
      this.trouble(name);
    }
    if (count > 0) this.selectedAny = true;
    if (count > 0 && settings.report == Report.Nothing) exit(EXIT_SUCCESS);
    if (this.search.hidBinary) warnx(`${shown(name)}: binary file matches`);
    if (settings.report == Report.Count) this.printer.putCount(count);
    if (settings.report == (count > 0 ? Report.FilesWith : Report.FilesWithout)) this.printer.putFileName();
  }

  private wouldNeverEnd(fd: i32): bool {
    const output = this.output;
    const copiesLines = this.settings.report == Report.Lines && this.settings.mostLines > 1;
    return copiesLines && output != null && output.isRegular && output.isSameFile(fstat(fd));
  }

  private trouble(name: string): void {
    if (!this.options.has("s")) warn(shown(name));
    this.hadTrouble = true;
  }
}

/** The last --include or --exclude that matches decides. If none does, the first implies the opposite. */
function isIncluded(given: Option[], name: string): bool {
  let included = true;
  for (let i = given.length - 1; i >= 0; i--) {
    const includes = given[i].name == "include";
    if (!includes && given[i].name != "exclude") continue;
    if (nameMatches(given[i].value, name)) return includes;
    included = !includes;
  }
  return included;
}

/** Whether `glob` matches the whole of `path`, or what follows any slash in it. */
function nameMatches(glob: string, path: string): bool {
  let start = 0;
  do {
    if (fnmatch(glob, path.substring(start))) return true;
    start = path.indexOf("/", start) + 1;
  } while (start > 0);
  return false;
}

/** Applying one patch after another: choosing the file, asking what must be asked, and reporting. */
import { O_RDONLY, STDERR_FILENO, STDOUT_FILENO } from "../../../abi/fcntl";
import { DEFFILEMODE } from "../../../abi/stat";
import { FAILED } from "../../lib/libc/crt/errno";
import { basename } from "../../lib/libc/fs/path";
import { die, shown } from "../../lib/libc/stdio/err";
import { Input, readFile } from "../../lib/libc/stdio/input";
import { Output, stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { close, creat, open } from "../../lib/libc/sys/files";
import { getumask, lstat } from "../../lib/libc/sys/stat";
import { isatty } from "../../lib/libc/sys/terminal";
import { Document, NOWHERE } from "./document";
import { Action, Hunk, NO_MODE, Patch } from "./hunk";
import { isWithinTree, removeFile, replaceFile } from "./tree";

const DEFAULT_FUZZ = "2";
const FUZZ_MAX = 1 << 20;
/** For -o, since the files whose text it will hold may be private. */
const PRIVATE_FILE = 0o600;
const RULE = "--------------------------\n";

export class Session {
  private readonly fuzzLimit: i32;
  private readonly isDryRun: bool;
  /** The backups and reject files written so far. A later patch must not replace them. */
  private readonly written: string[] = [];
  /** From -o. */
  private output: Output | null = null;
  private messages: Output = stdout;

  // The state of the current patch.
  private patch: Patch = new Patch();
  private isSkipping: bool = false;
  private wasReversed: bool = false;
  private isExact: bool = true;
  private rejectCount: i32 = 0;
  private readonly rejects: ByteBuffer = new ByteBuffer();

  constructor(private readonly options: Options) {
    this.fuzzLimit = i32(integerArgument(options.value("F", DEFAULT_FUZZ), "fuzz factor", 0, FUZZ_MAX));
    this.isDryRun = options.has("dry-run");
    if (options.has("o") && !this.isDryRun) this.openOutput(options.value("o"));
  }

  private openOutput(path: string): void {
    const fd = path == "-" ? STDOUT_FILENO : creat(path, PRIVATE_FILE);
    if (fd == FAILED) die(shown(path));
    this.output = new Output(fd);
    if (path == "-") this.messages = new Output(STDERR_FILENO);
  }

  /** Returns whether all of `patch` applied. */
  apply(patch: Patch): bool {
    this.patch = patch;
    this.isSkipping = this.wasReversed = false;
    this.isExact = true;
    this.rejectCount = this.rejects.clear().length;
    if (this.options.has("R")) patch.reverse();
    if (patch.hasReturns) this.note("(Stripping trailing CRs from patch; use --binary to disable.)\n");
    const source = this.chooseFile();
    if (source == "") return this.reportMissing();
    const stat = lstat(source);
    if (stat && !stat.isRegular)
      return this.refuse(`File ${named(source)} is not a regular file -- refusing to patch\n`);
    if (patch.action == Action.Unsupported)
      return this.refuse(`File ${named(source)}: git binary diffs and links are not supported.\n`);
    const text: string | null = stat ? readFile(source) : "";
    if (text === null) die(shown(source));
    this.checkExistence(source, stat != null, text == "");
    if (this.isSkipping) return this.refuse("");
    return this.applyTo(source, text!, stat ? stat.mode : DEFFILEMODE & ~getumask());
  }

  private applyTo(source: string, text: string, mode: i32): bool {
    const patch = this.patch;
    const target = patch.action == Action.Edit ? source : patch.fresh.name;
    const destination = this.options.value("o", target);
    const how = patch.action == Action.Rename ? "renamed" : patch.action == Action.Copy ? "copied" : "read";
    const origin = destination == source ? "" : ` (${how} from ${named(source)})`;
    this.note(`${this.isDryRun ? "checking" : "patching"} file ${named(destination)}${origin}\n`);

    const document = new Document(text, this.options.has("l"));
    for (let i = 0; i < patch.hunks.length; i++) this.applyHunk(document, patch.hunks[i], i + 1);
    const result = document.finish();
    const isLeftOver = patch.fresh.isAbsent && result.length > 0 && !this.isSkipping;
    if (isLeftOver) this.note(`Not deleting file ${named(target)} as content differs from patch\n`);
    if (!this.isSkipping && !this.isDryRun) this.save(source, target, text, result, mode);
    if (this.rejectCount > 0) this.saveRejects(destination);
    return this.rejectCount == 0 && !isLeftOver;
  }

  /** Of the names that the patch gives, the simplest that exists, or that it creates. "" if there is none. */
  private chooseFile(): string {
    const patch = this.patch;
    const oldName = this.safe(patch.old.name);
    const newName = patch.fresh.name == patch.old.name ? oldName : this.safe(patch.fresh.name);
    const hasTwoFiles = patch.action == Action.Rename || patch.action == Action.Copy;
    if (hasTwoFiles) return newName != "" && lstat(oldName) ? oldName : "";
    if (this.options.operands.length > 0) return this.options.operands[0];
    const existing = simpler(lstat(oldName) ? oldName : "", lstat(newName) ? newName : "");
    if (existing != "") return existing;
    if (lstat(this.safe(patch.indexName))) return patch.indexName;
    const startsEmpty =
      patch.hunks.length > 0 && patch.hunks[0].old.length == 0 && patch.hunks[0].old.start == 1;
    return startsEmpty || patch.old.isAbsent || patch.fresh.isAbsent ? simpler(oldName, newName) : "";
  }

  private safe(name: string): string {
    if (name == "" || isWithinTree(name)) return name;
    if (this.options.operands.length == 0)
      this.say(`Ignoring potentially dangerous file name ${named(name)}\n`);
    return "";
  }

  private reportMissing(): bool {
    this.note(`can't find file to patch at input line ${this.patch.lineNumber}\n`);
    this.note(
      `Perhaps you ${this.options.has("p") ? "used the wrong" : "should have used the"} -p or --strip option?\n`,
    );
    const preamble = this.patch.preamble;
    if (preamble.length > 0)
      this.say(`The text leading up to this was:\n${RULE}|${preamble.join("|")}${RULE}`);
    return this.refuse("No file to patch.  Skipping patch.\n");
  }

  private refuse(message: string): bool {
    this.say(message);
    this.isSkipping = true;
    this.rejectCount = this.patch.hunks.length;
    if (this.rejectCount > 0) this.say(this.summary + "\n");
    return false;
  }

  private checkExistence(path: string, exists: bool, isEmpty: bool): void {
    const intent = `The next patch${this.options.has("R") ? ", when reversed," : ""} would`;
    if (this.patch.old.isAbsent && !isEmpty) {
      this.offerToReverse(`${intent} create the file ${named(path)},\nwhich already exists!`);
    } else if (this.patch.fresh.isAbsent && !exists) {
      this.offerToReverse(`${intent} delete the file ${named(path)},\nwhich does not exist!`);
    }
  }

  /** Reverses the patch, or starts to skip it, or else lets it go ahead as it is. */
  private offerToReverse(reason: string): void {
    const isReversed = this.options.has("R");
    this.say(reason + "  ");
    if (this.options.has("N")) this.isSkipping = true;
    else if (this.options.has("f")) this.say("Applying it anyway.\n");
    else if (this.options.has("t")) this.say(isReversed ? "Ignoring -R.\n" : "Assuming -R.\n");
    this.wasReversed =
      !this.isSkipping &&
      !this.options.has("f") &&
      (this.options.has("t") || this.ask(isReversed ? "Ignore -R?" : "Assume -R?"));
    if (this.wasReversed) this.patch.reverse();
    else if (this.options.last("Nf") == "") this.isSkipping = !this.ask("Apply anyway?");
    if (this.isSkipping) this.say("Skipping patch.\n");
  }

  /** With nobody at a terminal, the answer is no. */
  private ask(question: string): bool {
    this.say(question + " [n] ");
    const fd = isatty(STDOUT_FILENO) ? open("/dev/tty", O_RDONLY) : FAILED;
    if (fd == FAILED) {
      this.say("\n");
      return false;
    }
    const terminal = new Input(fd, "/dev/tty");
    const isYes = terminal.nextLine() && terminal.text.startsWith("y");
    close(fd);
    return isYes;
  }

  private applyHunk(document: Document, hunk: Hunk, number: i32): void {
    const fuzzLimit = min(this.fuzzLimit, max(hunk.context(false), hunk.context(true)));
    let place = NOWHERE;
    let fuzz = -1;
    while (place == NOWHERE && fuzz < fuzzLimit && !this.isSkipping) {
      place = document.locate(hunk, ++fuzz);
      if (place != NOWHERE || number > 1 || this.wasReversed || this.options.has("f")) continue;
      hunk.reverse();
      const reversedPlace = document.locate(hunk, fuzz);
      hunk.reverse();
      if (reversedPlace == NOWHERE) continue;
      this.offerToReverse(
        `${this.options.has("R") ? "Unreversed" : "Reversed (or previously applied)"} patch detected!`,
      );
      this.isExact = false;
      if (this.wasReversed) place = reversedPlace;
    }
    // A hunk that creates a file fits only an empty one.
    if (place == NOWHERE || (this.patch.old.isAbsent && !document.isEmpty))
      return this.reject(document, hunk, number);

    const line = place + 1 + document.growth;
    document.apply(hunk, place);
    if (fuzz == 0 && document.offset == 0) return;
    this.isExact = false;
    const offset = document.offset == 0 ? "" : ` (offset ${counted(document.offset, "line")})`;
    this.note(`Hunk #${number} succeeded at ${line}${fuzz > 0 ? ` with fuzz ${fuzz}` : ""}${offset}.\n`);
  }

  private reject(document: Document, hunk: Hunk, number: i32): void {
    this.rejectCount++;
    this.isExact = false;
    hunk.putUnified(this.rejects, document.growth);
    const cause = document.endsLinesUnlike(hunk) ? " (different line endings)" : "";
    if (!this.isSkipping)
      this.note(`Hunk #${number} FAILED at ${hunk.old.start + document.growth}${cause}.\n`);
  }

  private save(source: string, target: string, original: string, result: ByteBuffer, mode: i32): void {
    const output = this.output;
    if (output) {
      output.write(result.address, result.length);
      output.flush();
      return;
    }
    const backup = target + this.options.value("z", ".orig");
    const wantsBackup =
      this.options.has("b") || (!this.isExact && !this.options.has("no-backup-if-mismatch"));
    if (wantsBackup && !this.written.includes(backup)) {
      replaceFile(backup, new ByteBuffer().put(original), mode);
      this.written.push(backup);
    }
    const fresh = this.patch.fresh;
    const vanishes = result.length == 0 && (fresh.isAbsent || this.options.has("E"));
    if (!vanishes) replaceFile(target, result, fresh.mode == NO_MODE ? mode : fresh.mode);
    const leavesSource = this.patch.action == Action.Copy || (source == target && !vanishes);
    if (!leavesSource && lstat(source)) removeFile(source);
  }

  private saveRejects(target: string): void {
    const path = this.options.value("r", target + ".rej");
    if (this.isDryRun || path == "-") return this.say(this.summary + "\n");
    this.say(`${this.summary} -- saving rejects to file ${named(path)}\n`);
    const earlier: string | null = this.written.includes(path) ? readFile(path) : null;
    const contents = new ByteBuffer().put(earlier !== null ? earlier : "");
    contents.put(this.patch.header).append(this.rejects.address, this.rejects.length);
    replaceFile(path, contents, DEFFILEMODE & ~getumask());
    this.written.push(path);
  }

  private get summary(): string {
    return `${this.rejectCount} out of ${counted(this.patch.hunks.length, "hunk")} ${this.isSkipping ? "ignored" : "FAILED"}`;
  }

  private say(text: string): void {
    this.messages.put(text);
    this.messages.flush();
  }

  /** For what -s silences. */
  private note(text: string): void {
    if (!this.options.has("s")) this.say(text);
  }
}

function counted(count: i32, noun: string): string {
  return `${count} ${noun}${count == 1 ? "" : "s"}`;
}

function named(path: string): string {
  return path.includes(" ") ? `'${shown(path)}'` : shown(path);
}

/** The one with fewer components, or else the shorter last component, or else the shorter. "" is neither. */
function simpler(one: string, other: string): string {
  if (one == "" || other == "") return one + other;
  let order = one.split("/").length - other.split("/").length;
  if (order == 0) order = basename(one).length - basename(other).length;
  return (order == 0 ? one.length - other.length : order) <= 0 ? one : other;
}

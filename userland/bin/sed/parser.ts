/** From the text of a script to its commands. Any mistake ends the program, before a line is read. */
import { exit, EXIT_FAILURE } from "../../lib/libc/crt/exit";
import { diex, warnx } from "../../lib/libc/stdio/err";
import { ByteBuffer, code, isDigit } from "../../lib/libc/string/bytes";
import { vis } from "../../lib/libc/string/vis";
import { escapedByte, escapeEnd, NO_ESCAPE } from "../../lib/libregex/escapes";
import { REG_ICASE, REG_NEWLINE, Regex, regexError } from "../../lib/libregex/regex";
import { delimitedEnd, Substitution, withoutQuoting } from "../../lib/libregex/substitution";
import { Address, AddressKind, Command } from "./command";
import { Streams } from "./streams";
import { Translation } from "./translation";

const BLANKS = " \t";
const COMMAND_ENDS = "\n;}#";
const NUMBER_MAX: i64 = 1 << 59;

export class Parser {
  private readonly commands: Command[] = [];
  private readonly openBlocks: Command[] = [];
  private readonly labels: Map<string, i32> = new Map<string, i32>();
  private at: i32 = 0;

  constructor(
    private readonly script: string,
    private readonly regexFlags: i32,
    private readonly streams: Streams,
    private readonly listWidth: i32,
  ) {}

  parse(): Command[] {
    for (this.skip(" \t\n;"); this.next != ""; this.skip(" \t\n;")) {
      if (this.take("#")) this.upTo("\n");
      else if (this.take("}")) this.closeBlock();
      else this.commands.push(this.command());
    }
    if (this.openBlocks.length > 0) this.fail("unmatched '{'");
    for (let i = 0; i < this.commands.length; i++) this.resolveLabel(this.commands[i]);
    return this.commands;
  }

  private fail(message: string): void {
    const lines = this.script.substring(0, this.at).split("\n");
    const cause = this.next == "\r" ? " (the script has a carriage return here)" : "";
    warnx(`script line ${lines.length}, char ${lines[lines.length - 1].length}: ${message}${cause}`);
    exit(EXIT_FAILURE);
  }

  /** "" at the end. */
  private get next(): string {
    return this.script.charAt(this.at);
  }

  private sees(characters: string): bool {
    return this.at < this.script.length && characters.includes(this.next);
  }

  /** Takes the next character, if it is one of these. */
  private take(characters: string): bool {
    const seen = this.sees(characters);
    if (seen) this.at++;
    return seen;
  }

  private skip(characters: string): void {
    while (this.sees(characters)) this.at++;
  }

  /** After any blanks, everything before one of `ends`. */
  private upTo(ends: string): string {
    this.skip(BLANKS);
    const start = this.at;
    while (this.next != "" && !this.sees(ends)) this.at++;
    return this.script.substring(start, this.at);
  }

  private number(fallback: i64): i64 {
    this.skip(BLANKS);
    if (!isDigit(code(this.next))) return fallback;
    let value: i64 = 0;
    for (; isDigit(code(this.next)); this.at++)
      value = min(value * 10 + code(this.next) - code("0"), NUMBER_MAX);
    this.skip(BLANKS);
    return value;
  }

  private smallNumber(fallback: i32): i32 {
    return i32(min(this.number(fallback), i32.MAX_VALUE));
  }

  private endCommand(message: string = "extra characters after command"): void {
    this.skip(BLANKS);
    if (this.next != "" && !this.sees(COMMAND_ENDS)) this.fail(message);
  }

  private closeBlock(): void {
    if (this.openBlocks.length == 0) this.fail("unexpected '}'");
    this.openBlocks.pop().number = this.commands.length;
    this.endCommand();
  }

  private resolveLabel(command: Command): void {
    if (!"btT".includes(String.fromCharCode(command.verb))) return;
    const label = command.text;
    if (label != "" && !this.labels.has(label)) diex(`can't find label for jump to '${vis(label)}'`);
    command.number = label == "" ? this.commands.length : this.labels.get(label);
  }

  private command(): Command {
    const command = new Command();
    this.addresses(command);
    command.isNegated = this.take("!");
    this.skip(BLANKS);
    const letter = this.next;
    if (letter == "" || this.sees("\n;")) this.fail("missing command");
    if (!this.take("{:=abcdDFgGhHilnNpPqQrRstTwWxyz")) this.fail(`unknown command: '${vis(letter)}'`);
    command.verb = code(letter);

    if (letter == "{") this.openBlocks.push(command);
    else if (letter == ":") this.label(command);
    else if ("btT".includes(letter)) command.text = this.upTo(BLANKS + COMMAND_ENDS);
    else if ("aic".includes(letter)) command.text = this.text();
    else if ("rRwW".includes(letter)) this.file(command, letter);
    else if (letter == "s") this.substitution(command);
    else this.simpleCommand(command, letter);
    return command;
  }

  private simpleCommand(command: Command, letter: string): void {
    if (letter == "y") command.translation = this.translation();
    if (letter == "l") command.number = this.smallNumber(this.listWidth);
    if ("qQ".includes(letter)) {
      if (command.last) this.fail("command only uses one address");
      command.number = this.smallNumber(0);
    }
    this.endCommand();
  }

  private label(command: Command): void {
    const label = this.upTo(BLANKS + "\n;");
    if (command.first) this.fail(": doesn't want any addresses");
    if (label == "") this.fail('":" lacks a label');
    this.labels.set(label, this.commands.length);
  }

  private addresses(command: Command): void {
    const first = this.address();
    if (!first) return;
    if (first.kind > AddressKind.Pattern) this.fail("invalid usage of +N or ~N as first address");
    command.first = first;
    if (this.take(",")) {
      command.last = this.address();
      if (!command.last) this.fail("unexpected ','");
    }
    const last = command.last;
    if (first.isLineZero && !(last && last.kind == AddressKind.Pattern))
      this.fail("invalid usage of line address 0");
  }

  private address(): Address | null {
    let address: Address | null = null;
    this.skip(BLANKS);
    if (this.take("$")) address = new Address(AddressKind.Last);
    else if (this.take("+")) address = new Address(AddressKind.Following, this.number(0));
    else if (this.take("~")) address = new Address(AddressKind.Multiple, this.number(0));
    else if (this.sees("/") || this.take("\\")) address = this.patternAddress();
    else if (isDigit(code(this.next))) address = this.numberAddress();
    this.skip(BLANKS);
    return address;
  }

  private numberAddress(): Address {
    const first = this.number(0);
    const step = this.take("~") ? this.number(0) : 0;
    const address = new Address(step > 0 ? AddressKind.Step : AddressKind.Line, first);
    address.step = step;
    return address;
  }

  private patternAddress(): Address {
    const delimiter = this.script.charAt(this.at++);
    const pattern = this.delimited(delimiter, true, "address regex");
    let flags = 0;
    for (this.skip(BLANKS); this.sees("IM"); this.at++) flags |= this.next == "I" ? REG_ICASE : REG_NEWLINE;
    const address = new Address(AddressKind.Pattern);
    address.regex = this.compile(pattern, flags);
    return address;
  }

  private delimited(delimiter: string, isPattern: bool, what: string): string {
    const start = this.at;
    this.at = delimitedEnd(this.script, start, delimiter, isPattern);
    const text = this.script.substring(start, this.at);
    if (delimiter == "\n" || !this.take(delimiter)) this.fail(`unterminated ${what}`);
    return isPattern ? withoutQuoting(text, delimiter) : text;
  }

  private compile(pattern: string, flags: i32): Regex | null {
    if (pattern == "" && flags != 0) this.fail("cannot specify modifiers on empty regexp");
    if (pattern == "") return null;
    const regex = Regex.compile(unescaped(pattern, true), this.regexFlags | flags);
    if (!regex) this.fail(regexError);
    return regex;
  }

  private substitution(command: Command): void {
    const delimiter = this.script.charAt(this.at++);
    const pattern = this.delimited(delimiter, true, "'s' command");
    const substitution = new Substitution(this.delimited(delimiter, false, "'s' command"), delimiter, true);
    let flags = 0;
    for (this.skip(BLANKS); this.sees("gpiImMw0123456789"); this.skip(BLANKS)) {
      if (this.take("g")) substitution.isGlobal = true;
      else if (this.take("p")) command.prints = true;
      else if (this.take("iI")) flags |= REG_ICASE;
      else if (this.take("mM")) flags |= REG_NEWLINE;
      else if (this.take("w")) this.file(command, "w");
      else substitution.occurrence = this.smallNumber(0);
    }
    this.endCommand("unknown option to 's'");
    if (substitution.occurrence == 0) this.fail("number option to 's' command may not be zero");
    const regex = this.compile(pattern, flags);
    if (regex && substitution.highestGroup > regex.groups) {
      this.fail(`invalid reference \\${substitution.highestGroup} on 's' command's RHS`);
    }
    command.regex = regex;
    command.substitution = substitution;
  }

  private translation(): Translation {
    const delimiter = this.script.charAt(this.at++);
    const from = unescaped(withoutQuoting(this.delimited(delimiter, false, "'y' command"), delimiter));
    const to = unescaped(withoutQuoting(this.delimited(delimiter, false, "'y' command"), delimiter));
    const translation = new Translation(from, to);
    if (!translation.isBalanced) this.fail("strings for 'y' command are different lengths");
    return translation;
  }

  private file(command: Command, letter: string): void {
    const path = this.upTo("\n");
    if (path == "") this.fail("missing filename in r/R/w/W commands");
    command.text = path;
    if (letter == "R") command.input = this.streams.readerOf(path);
    if ("wW".includes(letter)) command.sink = this.streams.sinkFor(path);
  }

  /** The text of a, i or c: the rest of this line, or after a backslash the next. A backslash continues it. */
  private text(): string {
    this.skip(BLANKS);
    if (this.next == "") this.fail("expected \\ after 'a', 'c' or 'i'");
    if (this.take("\\")) this.take("\n");
    if (this.next == "") return "";
    const start = this.at;
    this.at = delimitedEnd(this.script, start, "\n", false);
    return unescaped(this.script.substring(start, this.at)) + "\n";
  }
}

/** Replaces the escapes for bytes, and drops any other quoting backslash unless the text is a pattern. */
function unescaped(text: string, isPattern: bool = false): string {
  const plain = new ByteBuffer(text.length);
  for (let at = 0; at < text.length;) {
    const byte = escapedByte(text, at, false);
    if (byte != NO_ESCAPE) {
      plain.push(byte);
      at = escapeEnd;
    } else {
      const isQuoted = text.charAt(at) == "\\";
      if (isQuoted && isPattern) plain.put("\\");
      if (isQuoted) at++;
      plain.put(text.charAt(at++));
    }
  }
  return plain.toString();
}

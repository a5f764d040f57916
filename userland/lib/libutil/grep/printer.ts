/** The form of grep's output. */
import { stdout } from "../../libc/stdio/output";
import { NEWLINE } from "../../libc/string/bytes";
import { ASCII_END, characterAt, STRAY, widthOf } from "../../libregex/characters";
import { characterWidth, Regex } from "../../libregex/regex";
import { Binary, Settings } from "./settings";

const MATCH_COLOR = "01;31";
const NAME_COLOR = "35";
const NUMBER_COLOR = "32";
const SEPARATOR_COLOR = "36";
const PLAIN = "";

export class Printer {
  private name: string = "";
  private showsName: bool = false;
  private hasBegunGroup: bool = false;

  constructor(
    private readonly settings: Settings,
    private readonly regex: Regex,
  ) {}

  beginFile(name: string, showsName: bool): void {
    this.name = name;
    this.showsName = showsName;
  }

  /** Comes before lines that do not follow on from those before. */
  beginGroup(): void {
    const separator = this.settings.groupSeparator;
    if (this.hasBegunGroup && separator !== null) {
      this.putColored(separator, SEPARATOR_COLOR);
      stdout.putByte(NEWLINE);
    }
    this.hasBegunGroup = true;
  }

  putCount(count: i64): void {
    this.putName(":");
    stdout.put(count.toString());
    this.endLine(NEWLINE);
  }

  putFileName(): void {
    this.putColored(this.name, NAME_COLOR);
    this.endLine(this.settings.endsNamesWithNul ? 0 : NEWLINE);
  }

  /** Prints a selected line, or a line of context. Returns false if it holds back something that is not text. */
  putLine(line: usize, length: i32, number: i64, offset: i64, isSelected: bool): bool {
    const settings = this.settings;
    const separator = isSelected ? ":" : "-";
    const hasMatches = isSelected != settings.inverts;
    if (settings.onlyMatches) return !hasMatches || this.putMatches(line, length, number, offset, separator);
    if (!this.canShow(line, length)) return false;
    this.putPrefix(number, offset, separator);
    let done = 0;
    while (settings.colors && hasMatches && this.findNonEmpty(line, length, done)) {
      stdout.write(line + done, this.regex.start - done);
      this.putMatch(line);
      done = this.regex.end;
    }
    stdout.write(line + done, length - done);
    this.endLine(settings.delimiter);
    return true;
  }

  private putMatches(line: usize, length: i32, number: i64, offset: i64, separator: string): bool {
    const regex = this.regex;
    for (let from = 0; this.findNonEmpty(line, length, from); from = regex.end) {
      if (!this.canShow(line + regex.start, regex.end - regex.start)) return false;
      this.putPrefix(number, offset + regex.start, separator);
      this.putMatch(line);
      this.endLine(this.settings.delimiter);
    }
    return true;
  }

  private findNonEmpty(line: usize, length: i32, from: i32): bool {
    const regex = this.regex;
    while (from < length && regex.find(line, length, from)) {
      if (regex.end > regex.start) return true;
      from = regex.end + characterWidth(line, length, regex.end);
    }
    return false;
  }

  private canShow(text: usize, length: i32): bool {
    return this.settings.binary == Binary.AsText || isUtf8(text, length);
  }

  private putMatch(line: usize): void {
    this.setColor(MATCH_COLOR);
    stdout.write(line + this.regex.start, this.regex.end - this.regex.start);
    this.setColor(PLAIN);
  }

  private putPrefix(number: i64, offset: i64, separator: string): void {
    this.putName(separator);
    if (this.settings.numbersLines) this.putNumber(number, separator);
    if (this.settings.numbersBytes) this.putNumber(offset, separator);
  }

  private putName(separator: string): void {
    if (!this.showsName) return;
    this.putColored(this.name, NAME_COLOR);
    if (this.settings.endsNamesWithNul) stdout.putByte(0);
    else this.putColored(separator, SEPARATOR_COLOR);
  }

  private putNumber(number: i64, separator: string): void {
    this.putColored(number.toString(), NUMBER_COLOR);
    this.putColored(separator, SEPARATOR_COLOR);
  }

  private putColored(text: string, color: string): void {
    this.setColor(color);
    stdout.put(text);
    this.setColor(PLAIN);
  }

  private setColor(color: string): void {
    if (this.settings.colors) stdout.put(`\x1b[${color}m\x1b[K`);
  }

  private endLine(delimiter: u8): void {
    stdout.putByte(delimiter);
    if (this.settings.flushesLines) stdout.flush();
  }
}

const HIGH_BITS: u64 = 0x8080808080808080;

function isUtf8(text: usize, length: i32): bool {
  let at = 0;
  while (at + 8 <= length && !(load<u64>(text + at) & HIGH_BITS)) at += 8;
  while (at < length && i32(load<u8>(text + at)) < ASCII_END) at++;
  while (at < length) {
    const point = characterAt(text, length, at);
    if (point >= STRAY) return false;
    at += widthOf(point);
  }
  return true;
}

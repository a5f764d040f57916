/**
 * The input half of the line discipline: from keys to what programs read.
 *
 * In canonical mode it edits a line, and lets it be read only once it has ended. In raw mode each
 * byte can be read at once. Either way it echoes.
 */
import {
  ControlCharacter,
  ECHO,
  ECHOCTL,
  ECHOE,
  ECHONL,
  ICANON,
  ICRNL,
  IEXTEN,
  IGNCR,
  INLCR,
  IUTF8,
  MAX_CANON,
} from "../../abi/termios";
import { Uio, uiomove } from "../base/io/uio";
import { TTY_INPUT_CAPACITY } from "../base/limits";
import { alloca } from "../base/stack";
import { BACKSPACE, isContinuationByte, NEWLINE, RETURN, SPACE, TAB, TtyOutput } from "./output";
import { CONTROL_BIT, DELETE, Settings } from "./settings";

// An entry of the queue is a byte, the columns that its echo took, and these marks.
const BYTE_MASK = 0xff;
const WIDTH_SHIFT = 8;
const WIDTH_MASK = 0xf;
const ENDS_LINE = 0x1000;
/** ^D ends a line without being part of it. */
const IS_EOF = 0x2000;
const CARET = 0x5e;

export class TtyInput {
  length: i32 = 0;
  /** The next key is to be taken as it is, because ^V came before it. */
  quoting: bool = false;
  private readonly queue: StaticArray<u16> = new StaticArray<u16>(TTY_INPUT_CAPACITY);
  private head: i32 = 0;
  /** The entries up to the end of the last whole line. Those after them can still be edited. */
  private finished: i32 = 0;

  constructor(
    private readonly settings: Settings,
    private readonly output: TtyOutput,
  ) {}

  get readable(): i32 {
    return this.settings.local(ICANON) ? this.finished : this.length;
  }

  get room(): i32 {
    return TTY_INPUT_CAPACITY - this.length;
  }

  discard(): void {
    this.length = this.finished = 0;
  }

  /** Takes one key that is no signal. There must be room. */
  receive(byte: i32): void {
    const settings = this.settings;
    if (this.quoting) {
      this.quoting = false;
      this.append(byte);
      return;
    }
    if (byte == RETURN && settings.input(IGNCR)) return;
    if (byte == RETURN && settings.input(ICRNL)) byte = NEWLINE;
    else if (byte == NEWLINE && settings.input(INLCR)) byte = RETURN;

    if (!settings.local(ICANON)) this.append(byte);
    else if (!this.edit(byte) && !this.endLine(byte, true)) this.append(byte);
  }

  /** In canonical mode, at most one line. */
  read(uio: Uio): void {
    const byLine = this.settings.local(ICANON);
    const buffer = alloca(this.readable);
    let count = 0;
    while (this.readable > 0) {
      const entry = this.at(0);
      const isData = !byLine || !(entry & IS_EOF);
      if (isData && count == uio.resid) break;
      if (isData) store<u8>(buffer + count++, entry);
      this.head = (this.head + 1) % TTY_INPUT_CAPACITY;
      this.length--;
      this.finished = max(0, this.finished - 1);
      if (byLine && entry & ENDS_LINE) break;
    }
    uiomove(buffer, count, uio);
  }

  /** Canonical mode has been turned on. What was typed ahead in raw mode is divided into lines. */
  findLines(): void {
    const typed = this.length;
    this.length = this.finished;
    for (let i = this.finished; i < typed; i++) {
      let byte = this.at(i) & BYTE_MASK;
      if (byte == RETURN && this.settings.input(ICRNL)) byte = NEWLINE;
      if (!this.endLine(byte, false) && this.lineHasRoom) this.push(byte);
    }
  }

  /** Shows a key, a control character as ^X. Returns the columns that it took. */
  echo(byte: i32): i32 {
    if (!this.settings.local(ECHO)) return 0;
    const before = this.output.column;
    const isControl = (byte < SPACE && byte != TAB && byte != NEWLINE) || byte == DELETE;
    const asCaret = isControl && this.settings.local(ECHOCTL);
    if (asCaret) this.output.put(CARET);
    this.output.put(asCaret ? byte ^ CONTROL_BIT : byte);
    return max(0, this.output.column - before);
  }

  /** One place is always kept for the end of the line. */
  private get lineHasRoom(): bool {
    return !this.settings.local(ICANON) || this.length - this.finished < MAX_CANON - 1;
  }

  private append(byte: i32): void {
    if (this.lineHasRoom) this.push(byte | (this.echo(byte) << WIDTH_SHIFT));
  }

  /** Both return whether `byte` was one of theirs. */
  private endLine(byte: i32, echoes: bool): bool {
    const settings = this.settings;
    const isEof = settings.is(byte, ControlCharacter.VEOF);
    if (!isEof && byte != NEWLINE && !settings.is(byte, ControlCharacter.VEOL)) return false;
    if (echoes && byte == NEWLINE && settings.local(ECHO | ECHONL)) this.output.put(byte);
    else if (echoes && !isEof) this.echo(byte);
    this.push(byte | ENDS_LINE | (isEof ? IS_EOF : 0));
    this.finished = this.length;
    return true;
  }

  private edit(byte: i32): bool {
    const settings = this.settings;
    const extended = settings.local(IEXTEN);
    if (settings.is(byte, ControlCharacter.VERASE)) this.eraseCharacter();
    else if (settings.is(byte, ControlCharacter.VKILL)) this.eraseLine();
    else if (extended && settings.is(byte, ControlCharacter.VWERASE)) this.eraseWord();
    else if (extended && settings.is(byte, ControlCharacter.VREPRINT)) this.reprint(byte);
    else if (extended && settings.is(byte, ControlCharacter.VLNEXT)) this.quoting = true;
    else return false;
    return true;
  }

  private eraseCharacter(): void {
    while (this.length > this.finished) {
      const entry = this.at(--this.length);
      const width = this.settings.local(ECHOE) ? (entry >> WIDTH_SHIFT) & WIDTH_MASK : 0;
      for (let i = 0; i < width; i++) this.rubOut();
      if (!this.settings.input(IUTF8) || !isContinuationByte(entry & BYTE_MASK)) return;
    }
  }

  private eraseWord(): void {
    while (this.length > this.finished && this.endsInBlank) this.eraseCharacter();
    while (this.length > this.finished && !this.endsInBlank) this.eraseCharacter();
  }

  private eraseLine(): void {
    while (this.length > this.finished) this.eraseCharacter();
  }

  private get endsInBlank(): bool {
    const byte = this.at(this.length - 1) & BYTE_MASK;
    return byte == SPACE || byte == TAB;
  }

  private rubOut(): void {
    this.output.put(BACKSPACE);
    this.output.put(SPACE);
    this.output.put(BACKSPACE);
  }

  private reprint(key: i32): void {
    this.echo(key);
    this.echo(NEWLINE);
    for (let i = this.finished; i < this.length; i++) this.echo(this.at(i) & BYTE_MASK);
  }

  private at(index: i32): i32 {
    return this.queue[(this.head + index) % TTY_INPUT_CAPACITY];
  }

  private push(entry: i32): void {
    this.queue[(this.head + this.length++) % TTY_INPUT_CAPACITY] = u16(entry);
  }
}

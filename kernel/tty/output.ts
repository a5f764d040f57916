/** The output half of the line discipline: from what programs write to what the screen is sent. */
import { OCRNL, ONLCR, OPOST } from "../../abi/termios";
import { Ring } from "../base/io/ring";
import { Uio, uiomove } from "../base/io/uio";
import { BOUNCE_SIZE, TTY_OUTPUT_CAPACITY } from "../base/limits";
import { alloca } from "../base/stack";
import { DELETE, Settings } from "./settings";

export const BACKSPACE = 0x08;
export const TAB = 0x09;
export const NEWLINE = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
const TAB_WIDTH = 8;
/** A newline may become two bytes. */
const MOST_PER_BYTE = 2;

export function isContinuationByte(byte: i32): bool {
  return (byte & 0xc0) == 0x80;
}

export class TtyOutput {
  readonly ring: Ring = new Ring(TTY_OUTPUT_CAPACITY);
  /** Where the cursor is, as far as can be told: needed for rubbing out a tab. */
  column: i32 = 0;
  /** The user has typed ^S. */
  held: bool = false;

  constructor(private readonly settings: Settings) {}

  get hasRoom(): bool {
    return this.ring.room >= MOST_PER_BYTE;
  }

  /** Takes as much of `uio` as there is room for. */
  write(uio: Uio): void {
    const buffer = alloca(BOUNCE_SIZE);
    while (uio.resid > 0 && this.hasRoom) {
      const count = min(min(uio.resid, BOUNCE_SIZE), this.ring.room / MOST_PER_BYTE);
      uiomove(buffer, count, uio);
      for (let i = 0; i < count; i++) this.put(load<u8>(buffer + i));
    }
  }

  /** With no room, the byte is lost. That can only happen to an echo. */
  put(byte: i32): void {
    if (!this.hasRoom) return;
    if (this.settings.output(OPOST)) {
      if (byte == NEWLINE && this.settings.output(ONLCR)) this.send(RETURN);
      else if (byte == RETURN && this.settings.output(OCRNL)) byte = NEWLINE;
    }
    this.send(byte);
  }

  private send(byte: i32): void {
    this.ring.push(byte);
    if (byte == RETURN) this.column = 0;
    else if (byte == TAB) this.column += TAB_WIDTH - (this.column % TAB_WIDTH);
    else if (byte == BACKSPACE) this.column = max(0, this.column - 1);
    else if (byte >= SPACE && byte != DELETE && !isContinuationByte(byte)) this.column++;
  }
}

/** Terminals. */
import {
  TIOCGETA,
  TIOCGPGRP,
  TIOCGPTN,
  TIOCGWINSZ,
  TIOCSETA,
  TIOCSETAF,
  TIOCSPGRP,
  TIOCSWINSZ,
} from "../../../../abi/ioctl";
import { ControlCharacter, TermiosField, WinsizeField } from "../../../../abi/termios";
import * as sys from "../../../generated/kwasi_v1";
import { counted, FAILED, RESULT } from "../crt/errno";
import { ioctl } from "./files";

export class Termios {
  readonly record: StaticArray<u8> = new StaticArray<u8>(TermiosField.SIZEOF);

  get address(): usize {
    return changetype<usize>(this.record);
  }

  /** `field` is one of the four words of flags. */
  flags(field: TermiosField): i32 {
    return load<i32>(this.address + field);
  }

  setFlags(field: TermiosField, flags: i32, on: bool): void {
    store<i32>(this.address + field, on ? this.flags(field) | flags : this.flags(field) & ~flags);
  }

  character(which: ControlCharacter): i32 {
    return this.record[TermiosField.Characters + which];
  }

  setCharacter(which: ControlCharacter, value: i32): void {
    this.record[TermiosField.Characters + which] = u8(value);
  }
}

export function tcgetattr(fd: i32): Termios | null {
  const termios = new Termios();
  if (ioctl(fd, TIOCGETA, termios.address) == FAILED) return null;
  return termios;
}

export function tcsetattr(fd: i32, termios: Termios, discardInput: bool = false): i32 {
  return ioctl(fd, discardInput ? TIOCSETAF : TIOCSETA, termios.address);
}

/** Leaves `errno` alone. */
export function isatty(fd: i32): bool {
  return sys.ioctl(fd, TIOCGWINSZ, RESULT) == 0;
}

/** The terminal's foreground process group. */
export function tcgetpgrp(fd: i32): i32 {
  return counted(sys.ioctl(fd, TIOCGPGRP, RESULT));
}

export function tcsetpgrp(fd: i32, pgid: i32): i32 {
  const argument = memory.data(sizeof<i32>(), 4);
  store<i32>(argument, pgid);
  return ioctl(fd, TIOCSPGRP, argument);
}

/** The terminal's rows or columns; 0 if they are not known. */
export function windowSize(fd: i32, which: WinsizeField): i32 {
  return sys.ioctl(fd, TIOCGWINSZ, RESULT) ? 0 : load<u16>(RESULT + which);
}

export function setWindowSize(fd: i32, rows: i32, columns: i32): i32 {
  const argument = memory.data(WinsizeField.SIZEOF, 4);
  store<u16>(argument + WinsizeField.Rows, rows);
  store<u16>(argument + WinsizeField.Columns, columns);
  return ioctl(fd, TIOCSWINSZ, argument);
}

/** The path of a terminal, given either of its sides. */
export function ttyname(fd: i32): string | null {
  const number = counted(sys.ioctl(fd, TIOCGPTN, RESULT));
  if (number == FAILED) return null;
  return `/dev/pts/${number}`;
}

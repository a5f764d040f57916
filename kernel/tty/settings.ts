/** A terminal's `struct termios`. */
import {
  ControlCharacter,
  ECHO,
  ECHOCTL,
  ECHOE,
  ECHOK,
  ICANON,
  ICRNL,
  IEXTEN,
  ISIG,
  IUTF8,
  IXON,
  ONLCR,
  OPOST,
  TermiosField,
  VDISABLE,
} from "../../abi/termios";
import { addressOf, Bytes } from "../base/bytes";

export const DELETE = 0x7f;
/** Turns a letter into its control character, and back. */
export const CONTROL_BIT = 0x40;
/** 38400 baud, eight bits, receiver on. */
const CONTROL_FLAGS = 0xbf;

function control(letter: string): i32 {
  return letter.charCodeAt(0) ^ CONTROL_BIT;
}

export class Settings {
  readonly record: Bytes = new StaticArray<u8>(TermiosField.SIZEOF);

  constructor() {
    const record = addressOf(this.record);
    store<i32>(record + TermiosField.InputFlags, ICRNL | IXON | IUTF8);
    store<i32>(record + TermiosField.OutputFlags, OPOST | ONLCR);
    store<i32>(record + TermiosField.ControlFlags, CONTROL_FLAGS);
    store<i32>(record + TermiosField.LocalFlags, ISIG | ICANON | IEXTEN | ECHO | ECHOE | ECHOK | ECHOCTL);
    this.set(ControlCharacter.VINTR, control("C"));
    this.set(ControlCharacter.VQUIT, control("\\"));
    this.set(ControlCharacter.VSUSP, control("Z"));
    this.set(ControlCharacter.VEOF, control("D"));
    this.set(ControlCharacter.VERASE, DELETE);
    this.set(ControlCharacter.VWERASE, control("W"));
    this.set(ControlCharacter.VKILL, control("U"));
    this.set(ControlCharacter.VREPRINT, control("R"));
    this.set(ControlCharacter.VLNEXT, control("V"));
    this.set(ControlCharacter.VSTART, control("Q"));
    this.set(ControlCharacter.VSTOP, control("S"));
    this.set(ControlCharacter.VMIN, 1);
  }

  input(flag: i32): bool {
    return this.has(TermiosField.InputFlags, flag);
  }

  output(flag: i32): bool {
    return this.has(TermiosField.OutputFlags, flag);
  }

  local(flag: i32): bool {
    return this.has(TermiosField.LocalFlags, flag);
  }

  get(which: ControlCharacter): i32 {
    return this.record[TermiosField.Characters + which];
  }

  /** Whether `byte` is that special character. */
  is(byte: i32, which: ControlCharacter): bool {
    return byte != VDISABLE && byte == this.get(which);
  }

  private set(which: ControlCharacter, byte: i32): void {
    this.record[TermiosField.Characters + which] = u8(byte);
  }

  private has(field: TermiosField, flag: i32): bool {
    return (load<i32>(addressOf(this.record) + field) & flag) != 0;
  }
}

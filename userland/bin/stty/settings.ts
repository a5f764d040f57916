/** The names of a terminal's settings. */
import {
  ControlCharacter,
  ECHO,
  ECHOCTL,
  ECHOE,
  ECHOK,
  ECHONL,
  ICANON,
  ICRNL,
  IEXTEN,
  IGNCR,
  INLCR,
  ISIG,
  ISTRIP,
  IUTF8,
  IXON,
  NOFLSH,
  OCRNL,
  ONLCR,
  OPOST,
  TermiosField,
  TOSTOP,
  VDISABLE,
} from "../../../abi/termios";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { DELETE } from "../../lib/libc/string/bytes";
import { caretNotation } from "../../lib/libutil/text/dump";

export class Flag {
  constructor(
    readonly name: string,
    readonly field: TermiosField,
    readonly bit: i32,
    readonly isOnWhenSane: bool,
  ) {}
}

export function listFlags(): Flag[] {
  const input = TermiosField.InputFlags;
  const output = TermiosField.OutputFlags;
  const local = TermiosField.LocalFlags;
  return [
    new Flag("istrip", input, ISTRIP, false),
    new Flag("inlcr", input, INLCR, false),
    new Flag("igncr", input, IGNCR, false),
    new Flag("icrnl", input, ICRNL, true),
    new Flag("ixon", input, IXON, true),
    new Flag("iutf8", input, IUTF8, true),
    new Flag("opost", output, OPOST, true),
    new Flag("ocrnl", output, OCRNL, false),
    new Flag("onlcr", output, ONLCR, true),
    new Flag("isig", local, ISIG, true),
    new Flag("icanon", local, ICANON, true),
    new Flag("iexten", local, IEXTEN, true),
    new Flag("echo", local, ECHO, true),
    new Flag("echoe", local, ECHOE, true),
    new Flag("echok", local, ECHOK, true),
    new Flag("echonl", local, ECHONL, false),
    new Flag("noflsh", local, NOFLSH, false),
    new Flag("tostop", local, TOSTOP, false),
    new Flag("echoctl", local, ECHOCTL, true),
  ];
}

/** Turns the character that follows ^ into a control character. */
const CONTROL_MASK = 0x1f;
const UNDEFINED = "<undef>";

/** A special character; or min or time, which are numbers. */
export class Special {
  constructor(
    readonly name: string,
    readonly index: ControlCharacter,
    readonly sane: string,
  ) {}

  parse(text: string): i32 {
    if (!this.isNumber) {
      if (text == "" || text == "^-" || text == "undef" || text == UNDEFINED) return VDISABLE;
      if (text.length == 1) return text.charCodeAt(0);
      if (text.length == 2 && text.startsWith("^"))
        return text == "^?" ? DELETE : text.charCodeAt(1) & CONTROL_MASK;
    }
    return i32(integerArgument(text, `value for ${this.name}`, 0, u8.MAX_VALUE));
  }

  show(value: i32): string {
    if (this.isNumber) return value.toString();
    return value == VDISABLE ? UNDEFINED : caretNotation(value);
  }

  private get isNumber(): bool {
    return this.index == ControlCharacter.VMIN || this.index == ControlCharacter.VTIME;
  }
}

export function listSpecials(): Special[] {
  return [
    new Special("intr", ControlCharacter.VINTR, "^C"),
    new Special("quit", ControlCharacter.VQUIT, "^\\"),
    new Special("erase", ControlCharacter.VERASE, "^?"),
    new Special("kill", ControlCharacter.VKILL, "^U"),
    new Special("eof", ControlCharacter.VEOF, "^D"),
    new Special("eol", ControlCharacter.VEOL, UNDEFINED),
    new Special("start", ControlCharacter.VSTART, "^Q"),
    new Special("stop", ControlCharacter.VSTOP, "^S"),
    new Special("susp", ControlCharacter.VSUSP, "^Z"),
    new Special("rprnt", ControlCharacter.VREPRINT, "^R"),
    new Special("werase", ControlCharacter.VWERASE, "^W"),
    new Special("lnext", ControlCharacter.VLNEXT, "^V"),
    new Special("min", ControlCharacter.VMIN, "1"),
    new Special("time", ControlCharacter.VTIME, "0"),
  ];
}

/** The settings that one word stands for, or "". */
export function combination(word: string): string {
  if (word == "raw" || word == "-cooked")
    return "-istrip -inlcr -igncr -icrnl -ixon -opost -isig -icanon min 1 time 0";
  if (word == "cooked" || word == "-raw") return "icrnl ixon opost isig icanon";
  if (word == "cbreak" || word == "-cbreak") return word == "cbreak" ? "-icanon" : "icanon";
  if (word == "nl" || word == "-nl")
    return word == "nl" ? "-icrnl -onlcr" : "icrnl -inlcr -igncr onlcr -ocrnl";
  return word == "ek" ? "erase ^? kill ^U" : "";
}

import { STDOUT_FILENO } from "../../../abi/fcntl";
import { die, diex, shown } from "../../lib/libc/stdio/err";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { isatty } from "../../lib/libc/sys/terminal";
import { Regex, regexError } from "../../lib/libregex/regex";
import { readScript } from "../../lib/libutil/text/script";

export enum Style {
  Normal,
  Unified,
  Context,
  Ed,
  ForwardEd,
  SideBySide,
}

/** How much white space is overlooked. Each level includes those before it. */
export enum Spacing {
  Exact,
  Trailing,
  Amount,
  All,
}

const DEFAULT_CONTEXT = "3";
const DEFAULT_WIDTH = "130";
const COUNT_MAX = 1 << 28;

/** What the options ask for. */
export class Settings {
  style: Style = Style.Normal;
  context: i32 = 0;
  spacing: Spacing = Spacing.Exact;
  readonly width: i32;
  readonly ignoresCase: bool;
  readonly hasColor: bool;
  readonly excluded: string[];
  /** From -I. */
  readonly ignored: Regex | null;

  constructor(readonly options: Options) {
    const color = options.value("color", "never");
    if (!["", "auto", "always", "never"].includes(color)) options.usageError(`invalid color '${color}'`);
    this.hasColor = color == "always" || (color != "never" && isatty(STDOUT_FILENO));
    this.width = i32(integerArgument(options.value("W", DEFAULT_WIDTH), "width", 1, COUNT_MAX));
    this.ignoresCase = options.has("i");
    this.excluded = options.values("x").concat(readPatterns(options.values("X")));
    this.ignored = options.has("I") ? compilePatterns(options.values("I")) : null;
    if (options.has("Z")) this.spacing = Spacing.Trailing;
    if (options.has("b")) this.spacing = Spacing.Amount;
    if (options.has("w")) this.spacing = Spacing.All;
    this.chooseStyle();
  }

  /** Whether files whose bytes differ may still count as the same. */
  get overlooksAnything(): bool {
    return this.options.last("iZbwBI") != "";
  }

  private chooseStyle(): void {
    const given = this.options.given;
    let context = DEFAULT_CONTEXT;
    for (let i = 0; i < given.length; i++) {
      const style = styleNamed(given[i].name);
      if (style == Style.Normal) continue;
      if (this.style != Style.Normal && this.style != style)
        this.options.usageError("conflicting output styles");
      this.style = style;
      if (given[i].value != "") context = given[i].value;
    }
    if (this.style == Style.Normal && this.options.has("p")) this.style = Style.Context;
    if (this.style != Style.Unified && this.style != Style.Context) return;
    this.context = i32(min(integerArgument(context, "context length"), COUNT_MAX));
  }
}

function styleNamed(name: string): Style {
  if (name == "u" || name == "U" || name == "unified") return Style.Unified;
  if (name == "c" || name == "C" || name == "context") return Style.Context;
  return name == "e"
    ? Style.Ed
    : name == "f"
      ? Style.ForwardEd
      : name == "y"
        ? Style.SideBySide
        : Style.Normal;
}

function compilePatterns(patterns: string[]): Regex | null {
  const regex = Regex.compileAny(patterns, 0);
  if (!regex) diex(regexError);
  return regex;
}

function readPatterns(paths: string[]): string[] {
  let patterns = new Array<string>();
  for (let i = 0; i < paths.length; i++) {
    const text = readScript(paths[i]);
    if (text === null) die(shown(paths[i]));
    patterns = patterns.concat(text!.split("\n"));
  }
  return patterns;
}

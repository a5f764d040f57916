/**
 * The option parser. A utility's help text is also its specification, so the two cannot disagree.
 * Each line that starts with white space and a dash declares one option, up to the first double space:
 *
 *     -p, --parents        no value
 *     -r, -R, --recursive  several spellings
 *     -m, --mode=MODE      a value
 *     -n COUNT             a value, and no long form
 *         --color[=WHEN]   a value only if it is attached; so too for -i[SUFFIX]
 *
 * An option is known by its first spelling, without the dashes. Long options may be abbreviated.
 */
import { VERSION } from "../../../generated/version";
import { exit, EXIT_SUCCESS, failureStatus } from "../crt/exit";
import { bundledName } from "../crt/start";
import { tell, warnx } from "../stdio/err";
import { stdout } from "../stdio/output";
import { trimEnd, trimStart } from "../string/trim";

enum Takes {
  Nothing,
  Value,
  AttachedValue,
}

class Declaration {
  /** With their dashes. */
  readonly spellings: string[] = [];
  takes: Takes = Takes.Nothing;

  constructor(text: string) {
    const forms = text.split(", ");
    for (let i = 0; i < forms.length; i++) {
      const form = forms[i];
      let end = 2;
      while (end < form.length && !"[= ".includes(form.charAt(end))) end++;
      if (end < form.length) this.takes = form.charAt(end) == "[" ? Takes.AttachedValue : Takes.Value;
      this.spellings.push(form.substring(0, end));
    }
  }

  get name(): string {
    const spelling = this.spellings[0];
    return spelling.substring(spelling.startsWith("--") ? 2 : 1);
  }
}

/** One option as it was given. */
export class Option {
  constructor(
    readonly name: string,
    /** "" if it has none. */
    readonly value: string,
  ) {}
}

export class Options {
  /** In the order given. */
  readonly given: Option[] = [];
  readonly operands: string[] = [];
  private declarations: Declaration[] | null = null;
  private index: i32 = 0;

  /**
   * Exits after --help or --version, or with a diagnostic for anything wrong. Options may follow operands, as in
   * GNU, unless `stopAtOperand`: that is for a utility whose operands are another command.
   */
  constructor(
    private readonly args: string[],
    private readonly help: string,
    stopAtOperand: bool = false,
  ) {
    while (this.index < args.length) {
      const arg = args[this.index++];
      if (arg == "--") break;
      if (arg.startsWith("--")) this.parseLong(arg);
      else if (arg.startsWith("-") && arg != "-") this.parseShort(arg);
      else if (this.operands.push(arg) && stopAtOperand) break;
    }
    while (this.index < args.length) this.operands.push(args[this.index++]);
  }

  has(name: string): bool {
    return this.find(name) != null;
  }

  /** The value that `name` was last given, or `fallback`. */
  value(name: string, fallback: string = ""): string {
    const option = this.find(name);
    return option ? option.value : fallback;
  }

  /** Every value that `name` was given. */
  values(name: string): string[] {
    const values = new Array<string>();
    for (let i = 0; i < this.given.length; i++)
      if (this.given[i].name == name) values.push(this.given[i].value);
    return values;
  }

  /** Of some one-letter options that override each other, the one that came last; or "". */
  last(letters: string): string {
    for (let i = this.given.length - 1; i >= 0; i--) {
      const name = this.given[i].name;
      if (name.length == 1 && letters.includes(name)) return name;
    }
    return "";
  }

  /** Exits unless there are from `least` to `most` operands. */
  expectOperands(least: i32, most: i32 = i32.MAX_VALUE): string[] {
    if (this.operands.length < least) this.usageError("missing operand");
    if (this.operands.length > most) this.usageError(`extra operand '${this.operands[most]}'`);
    return this.operands;
  }

  /** The operands, or else standard input. */
  get files(): string[] {
    return this.operands.length > 0 ? this.operands : ["-"];
  }

  /** Prints `message` and the first paragraph of the help, and exits. */
  usageError(message: string): void {
    warnx(message);
    tell(trimEnd(this.help.split("\n\n")[0]) + "\n");
    exit(failureStatus);
  }

  private find(name: string): Option | null {
    for (let i = this.given.length - 1; i >= 0; i--) if (this.given[i].name == name) return this.given[i];
    return null;
  }

  private parseShort(arg: string): void {
    for (let i = 1; i < arg.length; i++) {
      const matches = this.matching("-" + arg.charAt(i), false);
      if (matches.length == 0) this.usageError(`invalid option -- '${arg.charAt(i)}'`);
      const declaration = matches[0];
      const attached = declaration.takes == Takes.Nothing ? "" : arg.substring(i + 1);
      const isSeparate = declaration.takes == Takes.Value && attached == "";
      this.given.push(
        new Option(declaration.name, isSeparate ? this.nextArgument("-" + arg.charAt(i)) : attached),
      );
      if (declaration.takes != Takes.Nothing) return;
    }
  }

  private parseLong(arg: string): void {
    if (arg == "--help") {
      stdout.put(this.help);
      exit(EXIT_SUCCESS);
    }
    if (arg == "--version") printVersion();
    const equals = arg.indexOf("=");
    const spelling = equals < 0 ? arg : arg.substring(0, equals);
    let matches = this.matching(spelling, false);
    if (matches.length == 0) matches = this.matching(spelling, true);
    if (matches.length == 0) this.usageError(`unrecognized option '${spelling}'`);
    if (matches.length > 1) this.usageError(`option '${spelling}' is ambiguous`);

    const declaration = matches[0];
    if (equals >= 0 && declaration.takes == Takes.Nothing)
      this.usageError(`option '${spelling}' takes no argument`);
    const isSeparate = equals < 0 && declaration.takes == Takes.Value;
    const value = isSeparate ? this.nextArgument(spelling) : arg.substring(spelling.length + 1);
    this.given.push(new Option(declaration.name, value));
  }

  private nextArgument(spelling: string): string {
    if (this.index == this.args.length) this.usageError(`option '${spelling}' requires an argument`);
    return this.args[this.index++];
  }

  private matching(spelling: string, byPrefix: bool): Declaration[] {
    if (!this.declarations) this.declarations = readDeclarations(this.help);
    const declarations = this.declarations!;
    const matches = new Array<Declaration>();
    for (let i = 0; i < declarations.length; i++) {
      const spellings = declarations[i].spellings;
      let found = false;
      for (let j = 0; j < spellings.length && !found; j++) {
        found = byPrefix ? spellings[j].startsWith(spelling) : spellings[j] == spelling;
      }
      if (found) matches.push(declarations[i]);
    }
    return matches;
  }
}

/** And exits. */
export function printVersion(): void {
  stdout.put(`${bundledName} (kwasi) ${VERSION}\n`);
  exit(EXIT_SUCCESS);
}

function readDeclarations(help: string): Declaration[] {
  const declarations = new Array<Declaration>();
  const lines = help.split("\n");
  for (let i = 0; i < lines.length; i++) {
    const line = trimStart(lines[i]);
    if (!lines[i].startsWith(" ") || !line.startsWith("-")) continue;
    const end = line.indexOf("  ");
    declarations.push(new Declaration(end < 0 ? line : line.substring(0, end)));
  }
  return declarations;
}

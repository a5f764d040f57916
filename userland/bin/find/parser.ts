/** From find's arguments to its expression. Anything wrong with them ends the program. */
import { O_CLOEXEC, O_CREAT, O_TRUNC, O_WRONLY, R_OK, W_OK, X_OK } from "../../../abi/fcntl";
import { FAILED } from "../../lib/libc/crt/errno";
import { FNM_CASEFOLD } from "../../lib/libc/fs/fnmatch";
import { FTS_COMFOLLOW, FTS_LOGICAL, FTS_XDEV } from "../../lib/libc/fs/fts";
import { die, diex, quoted } from "../../lib/libc/stdio/err";
import { Output, stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument, sizeArgument } from "../../lib/libc/stdlib/number";
import { isDigit } from "../../lib/libc/string/bytes";
import { open } from "../../lib/libc/sys/files";
import { lstat, stat, Stat } from "../../lib/libc/sys/stat";
import { getdate } from "../../lib/libc/time/getdate";
import { clock_gettime, DAY, SECOND } from "../../lib/libc/time/time";
import { BAD_TIME } from "../../lib/libc/time/timezone";
import { applyMode, BAD_MODE } from "../../lib/libutil/files/mode";
import { groupArgument, userArgument } from "../../lib/libutil/files/owner";
import { Command, Exec, Print } from "./actions";
import { Chain, Constant, Expression, Not, Operator, Search } from "./expression";
import { FileFormat } from "./format";
import { compileRegex } from "./regex";
import {
  AccessTest,
  EmptyTest,
  Field,
  fieldOf,
  ModeTest,
  NamelessTest,
  PatternTest,
  RangeTest,
  RegexTest,
  Subject,
  TypeTest,
} from "./tests";

/** How deeply parentheses may nest. */
const NESTING_MAX = 200;
const MINUTE = 60 * SECOND;
/** Ages are cut to this, so that the arithmetic on them cannot overflow. */
const AGE_MAX: i64 = 250 * 365 * DAY;
/** In the order of Field. */
const TIME_LETTERS = "acm";

export class Parser {
  private index: i32 = 0;
  private nesting: i32 = 0;
  /** The primary being parsed. */
  private primary: string = "";
  private hasAction: bool = false;
  private hasPrune: bool = false;
  private hasDelete: bool = false;
  private regexType: string = "emacs";
  /** What ages are measured from. */
  private now: i64 = clock_gettime();
  /** So that two actions can print to one file. */
  private readonly outputPaths: string[] = ["/dev/stdout"];
  private readonly outputs: Output[] = [stdout];

  constructor(
    private readonly args: string[],
    private readonly search: Search,
    private readonly options: Options,
  ) {}

  parse(): Expression {
    const terms = new Array<Expression>();
    if (this.args.length > 0) terms.push(this.parseChain(Operator.Comma));
    if (this.index < this.args.length) diex("you have too many ')'");
    if (this.hasDelete && this.hasPrune && !this.search.isDepthFirst) {
      diex("-delete turns on -depth, under which -prune does nothing; give -depth if that is what you want");
    }
    if (this.hasDelete) this.search.isDepthFirst = true;
    if (!this.hasAction) terms.push(new Print(stdout, null));
    return new Chain(this.search, Operator.And, terms);
  }

  private accept(word: string): bool {
    const found = this.index < this.args.length && this.args[this.index] == word;
    if (found) this.index++;
    return found;
  }

  private acceptOperator(operator: Operator): bool {
    if (operator == Operator.Comma) return this.accept(",");
    if (operator == Operator.Or) return this.accept("-o") || this.accept("-or");
    if (this.accept("-a") || this.accept("-and")) return true;
    return this.index < this.args.length && ![")", ",", "-o", "-or"].includes(this.args[this.index]);
  }

  private parseChain(operator: Operator): Expression {
    const terms = new Array<Expression>();
    do terms.push(operator == Operator.And ? this.parseTerm() : this.parseChain(operator + 1));
    while (this.acceptOperator(operator));
    return terms.length == 1 ? terms[0] : new Chain(this.search, operator, terms);
  }

  private parseTerm(): Expression {
    let isNegated = false;
    while (this.accept("!") || this.accept("-not")) isNegated = !isNegated;
    const term = this.accept("(") ? this.parseGroup() : this.parsePrimary();
    return isNegated ? new Not(term) : term;
  }

  private parseGroup(): Expression {
    if (++this.nesting > NESTING_MAX) diex(`parentheses nest more than ${NESTING_MAX} deep`);
    const inner = this.parseChain(Operator.Comma);
    if (!this.accept(")")) diex("missing ')'");
    this.nesting--;
    return inner;
  }

  private parsePrimary(): Expression {
    if (this.index == this.args.length)
      diex(`expected an expression after ${quoted(this.args[this.index - 1])}`);
    const name = (this.primary = this.args[this.index++]);
    if (this.parseSetting(name)) return new Constant(true);
    let primary = this.parseNameTest(name);
    if (!primary) primary = this.parseAttributeTest(name);
    if (!primary) primary = this.parseTimeTest(name);
    if (!primary) primary = this.parseAction(name);
    if (primary) return primary;
    if (["-a", "-and", "-o", "-or", ",", ")"].includes(name))
      diex(`expected an expression before ${quoted(name)}`);
    this.options.usageError(
      name.startsWith("-")
        ? `unknown predicate ${quoted(name)}`
        : `paths must precede expression: ${quoted(name)}`,
    );
    return unreachable();
  }

  private argument(): string {
    if (this.index == this.args.length) diex(`missing argument to ${quoted(this.primary)}`);
    return this.args[this.index++];
  }

  private refuse(argument: string): void {
    diex(`invalid argument ${quoted(argument)} to ${quoted(this.primary)}`);
  }

  private parseSetting(name: string): bool {
    const search = this.search;
    if (name == "-depth" || name == "-d") search.isDepthFirst = true;
    else if (name == "-xdev" || name == "-mount") search.walkFlags |= FTS_XDEV;
    else if (name == "-follow") search.walkFlags |= FTS_LOGICAL;
    else if (name == "-maxdepth") search.maxDepth = integerArgument(this.argument(), "depth");
    else if (name == "-mindepth") search.minDepth = integerArgument(this.argument(), "depth");
    else if (name == "-daystart") this.now = getdate("tomorrow 00:00");
    else if (name == "-regextype") this.regexType = this.argument().replace("posix-", "");
    else return name == "-noleaf" || name == "-nowarn" || name == "-true";
    return true;
  }

  private parseNameTest(name: string): Expression | null {
    if (!name.startsWith("-")) return null;
    const folds = name.startsWith("-i");
    const flags = folds ? FNM_CASEFOLD : 0;
    const word = name.substring(folds ? 2 : 1);
    if (word == "name") return new PatternTest(Subject.Name, this.argument(), flags);
    if (word == "path" || word == "wholename") return new PatternTest(Subject.Path, this.argument(), flags);
    if (word == "lname") return new PatternTest(Subject.Target, this.argument(), flags);
    return word == "regex" ? new RegexTest(compileRegex(this.argument(), this.regexType, folds)) : null;
  }

  private parseAttributeTest(name: string): Expression | null {
    const search = this.search;
    if (name == "-false") return new Constant(false);
    if (name == "-type" || name == "-xtype") return new TypeTest(this.typeLetters(), name == "-xtype");
    if (name == "-empty") return new EmptyTest(search);
    if (name == "-perm") return this.parseMode();
    if (name == "-readable") return new AccessTest(R_OK);
    if (name == "-writable") return new AccessTest(W_OK);
    if (name == "-executable") return new AccessTest(X_OK);
    if (name == "-nouser" || name == "-nogroup") return new NamelessTest(search, name == "-nouser");
    if (name == "-user") return this.equals(Field.Uid, u32(userArgument(this.argument())));
    if (name == "-group") return this.equals(Field.Gid, u32(groupArgument(this.argument())));
    if (name == "-uid") return this.parseCount(Field.Uid);
    if (name == "-gid") return this.parseCount(Field.Gid);
    if (name == "-links") return this.parseCount(Field.Links);
    if (name == "-inum") return this.parseCount(Field.Inode);
    if (name == "-size") return this.parseCount(Field.Size);
    if (name != "-samefile") return null;
    const file = this.reference();
    return new Chain(search, Operator.And, [
      this.equals(Field.Inode, file.ino),
      this.equals(Field.Device, file.dev),
    ]);
  }

  private equals(field: Field, value: i64): Expression {
    return new RangeTest(this.search, field, value, value);
  }

  private typeLetters(): string {
    const text = this.argument();
    const letters = text.split(",");
    for (let i = 0; i < letters.length; i++)
      if (letters[i].length != 1 || !"bcdflps".includes(letters[i])) this.refuse(text);
    return text;
  }

  private parseMode(): Expression {
    const text = this.argument();
    const prefix = text.startsWith("-") || text.startsWith("/") ? text.charAt(0) : "";
    const mode = text.substring(prefix.length);
    const bits = applyMode(mode, 0, false, 0);
    if (bits == BAD_MODE || (text.startsWith("+") && isDigit(text.charCodeAt(1)))) this.refuse(text);
    return new ModeTest(this.search, prefix, bits, applyMode(mode, 0, true, 0));
  }

  /** A size is rounded up to its unit, so -size -1M is true only of an empty file. */
  private parseCount(field: Field): Expression {
    const text = this.argument();
    const sign = signOf(text);
    const hasSuffix = field == Field.Size && "cwbkMG".includes(text.slice(-1));
    const unit = field == Field.Size ? sizeArgument(hasSuffix ? text.slice(-1) : "b", "size") : 1;
    const digits = text.substring(sign.length, text.length - i32(hasSuffix));
    const most = unit * integerArgument(digits, `argument to ${this.primary}`, 0, i64.MAX_VALUE / unit - 1);
    if (sign == "+") return new RangeTest(this.search, field, most + 1, i64.MAX_VALUE);
    if (sign == "-") return new RangeTest(this.search, field, i64.MIN_VALUE, most - unit);
    return new RangeTest(this.search, field, most - unit + 1, most);
  }

  private reference(): Stat {
    const path = this.argument();
    const file = this.search.walkFlags & (FTS_LOGICAL | FTS_COMFOLLOW) ? stat(path) : lstat(path);
    if (!file) die(quoted(path));
    return file!;
  }

  private parseTimeTest(name: string): Expression | null {
    const field = name.startsWith("-") && name.length > 1 ? TIME_LETTERS.indexOf(name.charAt(1)) : -1;
    const rest = name.substring(2);
    if (field >= 0 && (rest == "time" || rest == "min"))
      return this.parseAge(field, rest == "min" ? MINUTE : DAY);
    if (field >= 0 && rest == "newer") return this.parseNewer(field, "m");
    if (name == "-newer") return this.parseNewer(Field.Mtime, "m");
    const own = TIME_LETTERS.indexOf(name.slice(-2, -1));
    if (name.slice(0, -2) != "-newer" || own < 0 || !"acmt".includes(name.slice(-1))) return null;
    return this.parseNewer(own, name.slice(-1));
  }

  private parseNewer(field: Field, other: string): Expression {
    const time =
      other == "t" ? getdate(this.argument()) : fieldOf(this.reference(), TIME_LETTERS.indexOf(other));
    if (time == BAD_TIME) this.refuse(this.args[this.index - 1]);
    return new RangeTest(this.search, field, time + 1, i64.MAX_VALUE);
  }

  /** An age in days is rounded down, and one in minutes up; but -N always means younger than N. */
  private parseAge(field: Field, unit: i64): Expression {
    const text = this.argument();
    const sign = signOf(text);
    const number = text.substring(sign.length);
    const decimals = number.includes(".") ? number.length - 1 - number.indexOf(".") : 0;
    let age = f64(unit) * f64(integerArgument(number.replace(".", ""), `argument to ${this.primary}`));
    for (let i = 0; i < decimals; i++) age /= 10;
    const moment = this.now - i64(min(age, f64(AGE_MAX)));
    if (sign == "-") return new RangeTest(this.search, field, moment + 1, i64.MAX_VALUE);
    const oldest = unit == DAY ? moment - DAY : moment;
    if (sign == "+") return new RangeTest(this.search, field, i64.MIN_VALUE, oldest - 1);
    return new RangeTest(this.search, field, oldest, oldest + unit - 1);
  }

  private parseAction(name: string): Expression | null {
    if (name == "-prune") this.hasPrune = true;
    if (name == "-prune" || name == "-quit") return new Command(this.search, name);
    this.hasAction = true;
    if (name == "-delete") {
      this.hasDelete = true;
      return new Command(this.search, name);
    }
    if (["-exec", "-execdir", "-ok", "-okdir"].includes(name))
      return this.parseExec(name.endsWith("dir"), name.startsWith("-ok"));

    const isToFile = name.startsWith("-f");
    const action = isToFile ? "-" + name.substring(2) : name;
    if (!["-print", "-print0", "-printf", "-ls"].includes(action)) return null;
    const output = isToFile ? this.openOutput(this.argument()) : stdout;
    if (action == "-ls") return new Print(output, new FileFormat(this.search, null));
    if (action == "-printf") return new Print(output, new FileFormat(this.search, this.argument()));
    return new Print(output, null, action == "-print0" ? "\0" : "\n");
  }

  private openOutput(path: string): Output {
    if (!this.outputPaths.includes(path)) {
      const fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC);
      if (fd == FAILED) die(quoted(path));
      this.outputPaths.push(path);
      this.outputs.push(new Output(fd));
    }
    return this.outputs[this.outputPaths.indexOf(path)];
  }

  private parseExec(changesDirectory: bool, asks: bool): Expression {
    const words = new Array<string>();
    let gathers = false;
    while (!gathers && !this.accept(";")) {
      const word = this.argument();
      gathers = word == "{}" && !asks && this.accept("+");
      if (!gathers) words.push(word);
    }
    if (words.length == 0) diex(`missing argument to ${quoted(this.primary)}`);
    if (gathers && words.join(" ").includes("{}"))
      diex(`only one instance of {} is supported with ${this.primary} ... +`);
    return new Exec(this.search, words, gathers, changesDirectory, asks);
  }
}

function signOf(text: string): string {
  return text.startsWith("+") || text.startsWith("-") ? text.charAt(0) : "";
}

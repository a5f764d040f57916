/** From the text of a pattern to its tree, by recursive descent. */
import { BACKSLASH, code, isDigit, NEWLINE } from "../libc/string/bytes";
import { CharacterClass, toLower, wctype } from "../libc/string/ctype";
import { decode, INVALID } from "../libc/string/utf8";
import { ASCII_END, Assertion, CharacterSet, STRAY, UNDERSCORE, widthOf } from "./characters";
import { escapedByte, escapeEnd, NO_ESCAPE } from "./escapes";
import { NESTING_MAX, RE_DUP_MAX, REG_AWK, REG_EXTENDED, REG_ICASE, REG_LITERAL, REG_NEWLINE } from "./flags";
import { Kind, Node, UNBOUNDED } from "./tree";

const NO_COUNT = -1;
const TOO_DEEP = "Regular expression nested too deeply";
const UNMATCHED_BRACKET = "Unmatched [, [^, [:, [., or [=";
/** What a bracket item gives when it was a class, which cannot be the end of a range. */
const A_CLASS = -1;

export class Parser {
  /** The first thing that was wrong, or "". */
  error: string = "";
  /** The most groups in any one pattern. */
  groups: i32 = 0;
  hasBackReferences: bool = false;

  private readonly isExtended: bool;
  private readonly isAwk: bool;
  private pattern: string = "";
  private at: i32 = 0;
  private depth: i32 = 0;
  private opened: i32 = 0;
  /** A bit for each of the groups that a back-reference may name by now. */
  private closed: i32 = 0;

  constructor(private readonly flags: i32) {
    this.isAwk = (flags & REG_AWK) != 0;
    this.isExtended = this.isAwk || (flags & REG_EXTENDED) != 0;
  }

  parse(pattern: string): Node {
    this.pattern = pattern;
    this.at = this.opened = this.closed = 0;
    if (!(this.flags & REG_LITERAL)) return this.alternatives();
    const word = new Node(Kind.Sequence);
    while (!this.atEnd) word.add(this.literal(this.character()));
    return word;
  }

  private get atEnd(): bool {
    return this.at >= this.pattern.length;
  }

  /** Skips the rest of the pattern, so that every caller winds up. */
  private fail(message: string): Node {
    if (this.error == "") this.error = message;
    this.at = this.pattern.length;
    return new Node(Kind.Sequence);
  }

  private sees(text: string, ahead: i32 = 0): bool {
    return (
      this.pattern.charCodeAt(this.at + ahead) == code(text) && this.pattern.startsWith(text, this.at + ahead)
    );
  }

  private take(text: string): bool {
    if (!this.sees(text)) return false;
    this.at += text.length;
    return true;
  }

  /** For the operators that need a backslash in basic syntax. */
  private seesOperator(operator: string): bool {
    return this.isExtended ? this.sees(operator) : this.sees("\\") && this.sees(operator, 1);
  }

  private takeOperator(operator: string): bool {
    if (!this.seesOperator(operator)) return false;
    this.at += this.isExtended ? 1 : 2;
    return true;
  }

  private get atBranchEnd(): bool {
    return this.atEnd || this.seesOperator("|") || (this.depth > 0 && this.seesOperator(")"));
  }

  private alternatives(): Node {
    const closedBefore = this.closed;
    const first = this.branch();
    if (!this.seesOperator("|")) return first;
    const node = new Node(Kind.Alternatives).add(first);
    while (this.takeOperator("|")) {
      // One alternative cannot refer to the groups of another.
      const closedByOthers = this.closed;
      this.closed = closedBefore;
      node.add(this.branch());
      this.closed |= closedByOthers;
    }
    return node;
  }

  private branch(): Node {
    const node = new Node(Kind.Sequence);
    // In basic syntax ^ is an anchor only here, and a star that follows it is an ordinary character.
    if (!this.isExtended && this.take("^")) node.add(this.anchor(true));
    // In extended syntax a repetition of nothing is nothing.
    if (this.isExtended && !this.isAwk) this.repetitions(node);
    while (!this.atBranchEnd) node.add(this.repetitions(this.atom()));
    return node;
  }

  private repetitions(node: Node): Node {
    while (node.nesting <= NESTING_MAX) {
      let repeated: Node | null;
      if (this.take("*")) repeated = repetition(0, UNBOUNDED);
      else if (this.takeOperator("+")) repeated = repetition(1, UNBOUNDED);
      else if (this.takeOperator("?")) repeated = repetition(0, 1);
      else repeated = this.interval();
      if (!repeated) return node;
      node = repeated.add(node);
    }
    return this.fail(TOO_DEEP);
  }

  /** Null if none is here. In extended syntax, a brace that begins no interval is an ordinary character. */
  private interval(): Node | null {
    const start = this.at;
    if (!this.takeOperator("{")) return null;
    const least = this.count();
    const hasComma = this.take(",");
    const most = hasComma ? this.count() : least;
    if (!this.takeOperator("}") || (least == NO_COUNT && !hasComma)) {
      if (this.isExtended) this.at = start;
      else this.fail(this.pattern.includes("\\}", start) ? "Invalid content of \\{\\}" : "Unmatched \\{");
      return null;
    }
    if (most != NO_COUNT && least > most) return this.fail("Invalid content of \\{\\}");
    if (max(least, most) > RE_DUP_MAX) return this.fail("Regular expression too big");
    return repetition(max(least, 0), most == NO_COUNT ? UNBOUNDED : most);
  }

  private count(): i32 {
    let count = NO_COUNT;
    while (isDigit(this.pattern.charCodeAt(this.at))) {
      count = min(max(count, 0) * 10 + this.pattern.charCodeAt(this.at++) - code("0"), RE_DUP_MAX + 1);
    }
    return count;
  }

  private atom(): Node {
    if (this.takeOperator("(")) return this.group();
    if (!this.isExtended && this.seesOperator(")")) return this.fail("Unmatched ) or \\)");
    if (this.take("[")) return this.bracket();
    if (this.take(".")) return setNode(this.newSet(true));
    if (this.isExtended && this.take("^")) return this.anchor(true);
    if (this.take("$"))
      return this.isExtended || this.atBranchEnd ? this.anchor(false) : this.literal(code("$"));
    return this.sees("\\") ? this.escape() : this.literal(this.character());
  }

  private group(): Node {
    const number = ++this.opened;
    this.groups = max(this.groups, number);
    if (this.depth == NESTING_MAX) return this.fail(TOO_DEEP);
    this.depth++;
    const node = new Node(Kind.Group, number).add(this.alternatives());
    this.depth--;
    if (number <= 9) this.closed |= 1 << number;
    return this.takeOperator(")") ? node : this.fail("Unmatched ( or \\(");
  }

  private anchor(isStart: bool): Node {
    if (this.flags & REG_NEWLINE) return assertion(isStart ? Assertion.LineStart : Assertion.LineEnd);
    return assertion(isStart ? Assertion.TextStart : Assertion.TextEnd);
  }

  private literal(point: i32): Node {
    return new Node(Kind.Character, this.flags & REG_ICASE ? toLower(point) : point);
  }

  private character(): i32 {
    const point = firstCharacter(this.pattern, this.at);
    this.at += widthOf(point);
    return point;
  }

  /** The character that awk's escapes spell here, which may take several; or NO_ESCAPE. */
  private escapedCharacter(): i32 {
    if (!this.isAwk) return NO_ESCAPE;
    let bytes = "";
    for (let at = this.at; bytes.length < 4; at = escapeEnd) {
      const byte = escapedByte(this.pattern, at, true);
      if (byte == NO_ESCAPE) break;
      bytes += String.fromCharCode(byte);
      if (bytes.length == 1) this.at = escapeEnd;
      if (decode(bytes, 0) == INVALID) continue;
      this.at = escapeEnd;
      break;
    }
    return bytes == "" ? NO_ESCAPE : firstCharacter(bytes, 0);
  }

  private escape(): Node {
    const escaped = this.escapedCharacter();
    if (escaped != NO_ESCAPE) return this.literal(escaped);
    this.at++;
    if (this.atEnd) return this.fail("Trailing backslash");
    const point = this.character();
    if (point >= ASCII_END) return this.literal(point);
    const letter = String.fromCharCode(point);
    // In the order of Assertion, with a backslash, which is never looked up, for those without an escape.
    const asserted = point == BACKSLASH ? -1 : (this.isAwk ? "`'\\\\yB<>" : "`'\\\\bB<>").indexOf(letter);
    if (asserted >= 0) return assertion(asserted);
    if ("wWsS".includes(letter)) return shorthand(letter);
    if (!isDigit(point) || letter == "0" || this.isAwk) return this.literal(point);

    const number = point - code("0");
    this.hasBackReferences = true;
    return this.closed & (1 << number)
      ? new Node(Kind.BackReference, number)
      : this.fail("Invalid back reference");
  }

  private newSet(negated: bool): CharacterSet {
    const set = new CharacterSet(negated, (this.flags & REG_ICASE) != 0, this.isAwk);
    if (negated && this.flags & REG_NEWLINE) set.addRange(NEWLINE, NEWLINE);
    return set;
  }

  private bracket(): Node {
    const set = this.newSet(this.take("^"));
    const start = this.at;
    do {
      const first = this.bracketItem(set);
      const isRange = this.sees("-") && !this.sees("]", 1) && this.at + 1 < this.pattern.length;
      if (isRange) this.at++;
      const last = isRange ? this.bracketItem(set) : first;
      if (isRange && (first == A_CLASS || last < first)) return this.fail("Invalid range end");
      if (isRange && this.sees("-") && !this.sees("]", 1) && !this.isAwk)
        return this.fail("Invalid range end");
      if (first != A_CLASS) set.addRange(first, last);
      // Whoever lists all the bytes beyond ASCII means the characters made of them, too.
      if (first == STRAY + ASCII_END && last == STRAY + u8.MAX_VALUE) set.addRange(ASCII_END, STRAY - 1);
      if (this.atEnd) return this.fail(UNMATCHED_BRACKET);
    } while (!this.take("]"));

    const list = this.pattern.substring(start, this.at - 1);
    if (!this.isAwk && list.startsWith(":") && list.endsWith(":") && wctype(list.slice(1, -1)) >= 0) {
      return this.fail("character class syntax is [[:space:]], not [:space:]");
    }
    return setNode(set);
  }

  /** Returns a character, or adds a class to `set` and returns A_CLASS. */
  private bracketItem(set: CharacterSet): i32 {
    if (this.sees("[:") || this.sees("[.") || this.sees("[=")) return this.namedItem(set);
    const escaped = this.escapedCharacter();
    if (escaped != NO_ESCAPE) return escaped;
    if (this.isAwk) this.take("\\");

    return this.character();
  }

  private namedItem(set: CharacterSet): i32 {
    const mark = this.pattern.charAt(this.at + 1);
    const close = this.pattern.indexOf(mark + "]", this.at + 2);
    const name = this.pattern.substring(this.at + 2, close);
    this.at = close + 2;
    if (close < 0) {
      this.fail(UNMATCHED_BRACKET);
    } else if (mark != ":") {
      if (widthOf(firstCharacter(name, 0)) == name.length) return firstCharacter(name, 0);
      this.fail("Invalid collation character");
    } else if (wctype(name) == CharacterClass.Unknown) {
      this.fail("Invalid character class name");
    } else {
      set.addClass(wctype(name));
    }
    return A_CLASS;
  }
}

function firstCharacter(text: string, at: i32): i32 {
  const point = decode(text, at);
  return point == INVALID ? STRAY + text.charCodeAt(at) : point;
}

export function assertion(which: Assertion): Node {
  return new Node(Kind.Assertion, which);
}

function repetition(least: i32, most: i32): Node {
  const node = new Node(Kind.Repetition, least);
  node.most = most;
  return node;
}

function setNode(set: CharacterSet): Node {
  const node = new Node(Kind.Set);
  set.seal();
  node.set = set;
  return node;
}

/** One of \w, \W, \s and \S. */
function shorthand(letter: string): Node {
  const set = new CharacterSet(letter == "W" || letter == "S", false, false);
  const isWord = letter == "w" || letter == "W";
  set.addClass(isWord ? CharacterClass.Alnum : CharacterClass.Space);
  if (isWord) set.addRange(UNDERSCORE, UNDERSCORE);
  return setNode(set);
}

/** Words, as the parser leaves them: a row of parts, each knowing whether it was quoted. */
import { Expression } from "../arithmetic/expression";
import { Char, isOneOf } from "../characters";
import { Pattern } from "../expand/pattern";
import { Variable } from "../variables";
import { Command } from "./tree";

export enum PartKind {
  Literal,
  Tilde,
  Parameter,
  Substitution,
  Arithmetic,
  /** <(...) */
  ProcessInput,
  /** >(...) */
  ProcessOutput,
  /** An error, but only if it is ever expanded. */
  Invalid,
}

export class Part {
  constructor(
    readonly kind: PartKind,
    readonly isQuoted: bool,
    /** A literal's text, a tilde's user, a parameter's name, or an invalid part's message. */
    readonly text: string = "",
  ) {}

  /** Whether it is literal text that is not quoted. */
  get isBare(): bool {
    return this.kind == PartKind.Literal && !this.isQuoted;
  }
}

export function bare(text: string): Part {
  return new Part(PartKind.Literal, false, text);
}

export enum Operation {
  Value,
  Length,
  // ${v-w} ${v=w} ${v?w} ${v+w}
  Default,
  Assign,
  Require,
  Alternative,
  // ${v#w} ${v%w}
  TrimPrefix,
  TrimSuffix,
  // ${v/w/x} ${v/#w/x} ${v/%w/x}
  Replace,
  ReplacePrefix,
  ReplaceSuffix,
  // ${v^w} ${v,w}
  Upper,
  Lower,
  /** ${v:w:x} */
  Slice,
}

export class Parameter extends Part {
  /** Null for a positional or special parameter. */
  variable: Variable | null = null;
  /** The n of $n; otherwise negative. */
  position: i32 = -1;
  /** ${!v} */
  isIndirect: bool = false;
  operation: Operation = Operation.Value;
  /** Whether a colon makes an empty value count as unset. */
  hasColon: bool = false;
  /** As in ##, %%, //, ^^ and ,,. */
  isDoubled: bool = false;
  operand: Word | null = null;
  secondOperand: Word | null = null;

  constructor(name: string, isQuoted: bool) {
    super(PartKind.Parameter, isQuoted, name);
  }

  /** Whether it is only $name or $1, and so has one value. */
  get isPlain(): bool {
    return this.operation == Operation.Value && !this.isList;
  }

  get isConditional(): bool {
    return this.operation >= Operation.Default && this.operation <= Operation.Alternative;
  }

  /** $@ or $* */
  get isList(): bool {
    const first = this.text.charCodeAt(0);
    return first == Char.At || first == Char.Star;
  }
}

export class Substitution extends Part {
  constructor(
    kind: PartKind,
    isQuoted: bool,
    readonly command: Command,
  ) {
    super(kind, isQuoted);
  }
}

export class Arithmetic extends Part {
  /** Compiled at first use, with a hole for each expansion; null if that cannot be done. */
  template: Expression | null = null;
  /** The value of each part of `word`, during an evaluation. Null before the first. */
  pieces: string[] | null = null;

  constructor(
    readonly word: Word,
    isQuoted: bool,
  ) {
    super(PartKind.Arithmetic, isQuoted);
  }
}

export class Word {
  /** The one field that it always expands to, if it is that simple. */
  readonly constant: string | null;
  /** An operand of `export` or the like that has the form of an assignment, and is expanded as one. */
  isDeclaration: bool = false;
  /** The parts with each {, comma and } on its own, if there may be braces to expand. */
  braces: Part[] | null = null;
  /** What it expands to as a pattern, once that is known never to change. */
  pattern: string | null = null;
  matcher: Pattern | null = null;

  constructor(readonly parts: Part[]) {
    this.constant = constantOf(parts);
  }

  /** Its text if none of it is quoted or expanded, as in a reserved word; otherwise "". */
  get bareText(): string {
    return this.parts.length == 1 && this.parts[0].isBare ? this.parts[0].text : "";
  }

  get isLiteral(): bool {
    for (let i = 0; i < this.parts.length; i++) if (this.parts[i].kind != PartKind.Literal) return false;
    return true;
  }
}

function constantOf(parts: Part[]): string | null {
  if (parts.length == 1 && parts[0].isBare && parts[0].text == "[") return "[";
  let text = "";
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i];
    if (part.kind != PartKind.Literal) return null;
    for (let j = 0; !part.isQuoted && j < part.text.length; j++) {
      if (isOneOf(part.text.charCodeAt(j), "*?[{")) return null;
    }
    text = i == 0 ? part.text : text + part.text;
  }
  return text;
}

/** Makes a part of each ~user that starts the word or, in an assignment, follows a colon. */
export function withTildes(parts: Part[], isAssignment: bool): Word {
  const marked = new Array<Part>();
  for (let i = 0; i < parts.length; i++) {
    const text = parts[i].text;
    let done = 0;
    for (let at = parts[i].isBare ? text.indexOf("~") : -1; at >= 0; at = text.indexOf("~", at + 1)) {
      if (at == 0 ? i > 0 : !isAssignment || text.charCodeAt(at - 1) != Char.Colon) continue;
      let end = at;
      while (end < text.length && !isOneOf(text.charCodeAt(end), isAssignment ? "/:" : "/")) end++;
      if (end == text.length && i < parts.length - 1) break;
      if (at > done) marked.push(bare(text.substring(done, at)));
      marked.push(new Part(PartKind.Tilde, true, text.substring(at + 1, end)));
      done = end;
    }
    if (done == 0) marked.push(parts[i]);
    else if (done < text.length) marked.push(bare(text.substring(done)));
  }
  return new Word(marked);
}

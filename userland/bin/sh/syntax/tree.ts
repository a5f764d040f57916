/** Commands, as the parser leaves them. A script is parsed once, however often its parts run. */
import { ByteBuffer, stringAt } from "../../../lib/libc/string/bytes";
import { CommandName } from "../run/names";
import { Variable } from "../variables";
import { Arithmetic, Word } from "./word";

export enum Kind {
  Simple,
  /** Also { ...; } */
  Sequence,
  AndOr,
  Pipeline,
  Not,
  Timed,
  Background,
  Subshell,
  If,
  While,
  For,
  /** for ((...; ...; ...)) */
  CountingFor,
  Case,
  Function,
  /** [[ ... ]] */
  Brackets,
  Conditional,
  /** (( ... )) */
  Calculation,
}

export class Command {
  line: i32 = 0;
  redirections: Redirection[] | null = null;
  /** Where its text is, for `jobs` to show. */
  script: ByteBuffer | null = null;
  start: i32 = 0;
  end: i32 = 0;

  constructor(readonly kind: Kind) {}

  get text(): string {
    const script = this.script;
    return script ? stringAt(script.address + this.start, max(0, this.end - this.start)) : "";
  }

  addRedirection(redirection: Redirection): void {
    if (!this.redirections) this.redirections = new Array<Redirection>();
    this.redirections!.push(redirection);
  }
}

export enum Redirect {
  Read,
  Write,
  Clobber,
  Append,
  ReadWrite,
  CopyInput,
  CopyOutput,
  HereDocument,
  HereString,
}

export class Redirection {
  constructor(
    readonly fd: i32,
    readonly how: Redirect,
    /** A here-document's is replaced by its body when that has been read. */
    public target: Word,
  ) {}
}

export class Assignment {
  constructor(
    readonly variable: Variable,
    readonly value: Word,
    /** += */
    readonly appends: bool,
  ) {}
}

export class Simple extends Command {
  readonly assignments: Assignment[] = [];
  readonly words: Word[] = [];
  /** What the first word names, if it is constant. */
  name: CommandName | null = null;

  constructor() {
    super(Kind.Simple);
  }
}

/** A Sequence or a Pipeline. */
export class List extends Command {
  readonly commands: Command[] = [];
}

export class AndOr extends List {
  /** For each command after the first: whether && comes before it, rather than ||. */
  readonly needsSuccess: bool[] = [];
}

/** A Not, a Background, a Subshell or a Brackets. */
export class Wrapper extends Command {
  constructor(
    kind: Kind,
    readonly body: Command,
  ) {
    super(kind);
  }
}

/** time [-p] pipeline */
export class Timed extends Wrapper {
  constructor(
    body: Command,
    readonly isPortable: bool,
  ) {
    super(Kind.Timed, body);
  }
}

export class If extends Command {
  readonly conditions: Command[] = [];
  /** One for each condition, and one more if there is an `else`. */
  readonly branches: Command[] = [];
}

export class While extends Command {
  constructor(
    readonly condition: Command,
    readonly body: Command,
    readonly isUntil: bool,
  ) {
    super(Kind.While);
  }
}

export class For extends Command {
  constructor(
    readonly variable: Variable,
    /** Null for the positional parameters. */
    readonly words: Word[] | null,
    readonly body: Command,
  ) {
    super(Kind.For);
  }
}

export class CountingFor extends Command {
  constructor(
    readonly first: Arithmetic,
    readonly condition: Arithmetic,
    readonly step: Arithmetic,
    readonly body: Command,
  ) {
    super(Kind.CountingFor);
  }
}

export enum CaseEnding {
  /** ;; */
  Stop,
  /** ;& */
  FallThrough,
  /** ;;& */
  KeepMatching,
}

export class CaseItem {
  constructor(
    readonly patterns: Word[],
    readonly body: Command,
    readonly ending: CaseEnding,
  ) {}
}

export class Case extends Command {
  readonly items: CaseItem[] = [];

  constructor(readonly subject: Word) {
    super(Kind.Case);
  }
}

export class FunctionDefinition extends Command {
  constructor(
    readonly name: CommandName,
    readonly body: Command,
    readonly file: string,
  ) {
    super(Kind.Function);
  }
}

/** One test in [[ ]]. The &&, || and ! between tests are AndOr and Not nodes. */
export class Conditional extends Command {
  constructor(
    readonly operator: string,
    readonly left: Word,
    /** Null if the operator is unary. */
    readonly right: Word | null,
  ) {
    super(Kind.Conditional);
  }
}

export class Calculation extends Command {
  constructor(readonly expression: Arithmetic) {
    super(Kind.Calculation);
  }
}

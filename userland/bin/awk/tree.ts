/** The syntax tree. */
import { dieAt } from "./fault";
import { retain, UNSET, Value } from "./value";
import { globals } from "./variables";

/** How deeply expressions and statements may nest. The parser and the compiler recurse that far. */
export const NESTING_MAX = 1000;

export function checkNesting(depth: i32, line: i32): void {
  if (depth > NESTING_MAX) dieAt(line, `the program nests more than ${NESTING_MAX} deep`);
}

/** After each: its children. */
export enum Kind {
  /** In place of an optional child. */
  Nothing,
  Constant,
  Regex,
  Variable,
  Element, //     subscript
  Field, //       index
  FieldCount,
  List, //        the expressions between a pair of parentheses
  Subscripts, //  two or more
  Assign, //      target value
  Update, //      target value; `operator` is an Op
  Postfix, //     the Update that it amounts to
  Arithmetic, //  left right; `operator` is an Op
  Compare, //     left right; `operator` is a set of relations
  Match, //       text pattern
  Concatenate, // two or more
  Contains, //    subscript
  Not, //         operand
  And, //         left right
  Or,
  Conditional, // condition then else
  Call, //        arguments; `operator` is a Builtin
  Getline, //     target source; `operator` is a Redirection

  // Statements.
  Block, //       statements
  If, //          condition then else
  For, //         condition step body; a while loop has no step
  Do, //          likewise
  ForIn, //       target body
  Print, //       arguments destination; `operator` is a Redirection
  Printf,
  Delete, //      subscript
  Break,
  Continue,
  Next,
  NextFile,
  Exit, //        status
  Return, //      value
}

export class Variable {
  isArray: bool = false;

  constructor(
    readonly name: string,
    readonly slot: i32,
  ) {}
}

/** Returns the slot of a new global variable or constant. */
export function newGlobal(value: Value = UNSET): i32 {
  globals.push(retain(value));
  return globals.length - 1;
}

export class Node {
  readonly children: Node[] = [];
  /** The variable or the array that it names. */
  variable: Variable | null = null;
  /** The function that it calls. */
  name: string = "";

  constructor(
    readonly kind: Kind,
    readonly line: i32,
    /** For a Constant or a Regex, its slot. */
    public operator: i32 = 0,
  ) {}

  add(child: Node): Node {
    this.children.push(child);
    return this;
  }

  naming(variable: Variable): Node {
    this.variable = variable;
    return this;
  }

  get first(): Node {
    return this.children[0];
  }

  get second(): Node {
    return this.children[1];
  }

  get third(): Node {
    return this.children[2];
  }

  get isAssignable(): bool {
    return this.kind >= Kind.Variable && this.kind <= Kind.FieldCount;
  }
}

export class Definition {
  readonly parameters: Variable[] = [];
  body: Node | null = null;
  /** The label of its first instruction. */
  entry: i32 = 0;
}

/** A whole program. Its rules have become ordinary statements, in one block that is run for each record. */
export class Script {
  readonly begin: Node = new Node(Kind.Block, 1);
  readonly rules: Node = new Node(Kind.Block, 1);
  readonly end: Node = new Node(Kind.Block, 1);
  readonly functions: Map<string, Definition> = new Map();
  readonly variables: Map<string, Variable> = new Map();
  readonly calls: Node[] = [];

  global(name: string): Variable {
    if (!this.variables.has(name)) this.variables.set(name, new Variable(name, newGlobal()));
    return this.variables.get(name);
  }
}

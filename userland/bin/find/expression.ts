/** find's expression is a tree, which is evaluated once for each file. These are its inner nodes. */
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { WalkNode } from "../../lib/libc/fs/fts";
import { quoted, warn } from "../../lib/libc/stdio/err";
import { Stat } from "../../lib/libc/sys/stat";

/** What the expression and the walk tell each other. */
export class Search {
  minDepth: i64 = 0;
  maxDepth: i64 = i64.MAX_VALUE;
  /** Whether a directory comes after its entries. */
  isDepthFirst: bool = false;
  /** Set by -prune, for the current file. */
  prunes: bool = false;
  hasQuit: bool = false;
  status: i32 = EXIT_SUCCESS;

  constructor(public walkFlags: i32) {}

  /** Adds the text of `errno`, and returns false. */
  complain(message: string): bool {
    this.status = EXIT_FAILURE;
    return warn(message);
  }

  /** A file's attributes are fetched only if something asks for them. Reports a failure. */
  statOf(node: WalkNode): Stat | null {
    const stat = node.tryStat();
    if (!stat) this.complain(quoted(node.path));
    return stat;
  }
}

export abstract class Expression {
  abstract evaluate(node: WalkNode): bool;

  /** Called once, after the last file. */
  finish(): void {}
}

export enum Operator {
  Comma,
  Or,
  And,
}

/** Any number of terms with one operator between them, so that only parentheses make the tree deep. */
export class Chain extends Expression {
  constructor(
    private readonly search: Search,
    private readonly operator: Operator,
    private readonly terms: Expression[],
  ) {
    super();
  }

  evaluate(node: WalkNode): bool {
    let result = true;
    for (let i = 0; i < this.terms.length && !this.search.hasQuit; i++) {
      result = this.terms[i].evaluate(node);
      if (this.operator == (result ? Operator.Or : Operator.And)) break;
    }
    return result;
  }

  finish(): void {
    for (let i = 0; i < this.terms.length; i++) this.terms[i].finish();
  }
}

export class Not extends Expression {
  constructor(private readonly term: Expression) {
    super();
  }

  evaluate(node: WalkNode): bool {
    return !this.term.evaluate(node);
  }

  finish(): void {
    this.term.finish();
  }
}

export class Constant extends Expression {
  constructor(private readonly value: bool) {
    super();
  }

  evaluate(_node: WalkNode): bool {
    return this.value;
  }
}

/** The syntax tree of a pattern. */
import { CharacterSet } from "./characters";

export enum Kind {
  /** `value` is the character. */
  Character,
  Set,
  /** `value` is an Assertion. */
  Assertion,
  /** For these two, `value` is the group's number. */
  BackReference,
  Group,
  Sequence,
  Alternatives,
  /** Its child, from `value` to `most` times. */
  Repetition,
}

export const UNBOUNDED = i32.MAX_VALUE;

export class Node {
  most: i32 = 0;
  set: CharacterSet | null = null;
  /** The most groups and repetitions on any path down from here. */
  nesting: i32 = 0;
  private children: Node[] | null = null;

  constructor(
    readonly kind: Kind,
    readonly value: i32 = 0,
  ) {}

  get count(): i32 {
    const children = this.children;
    return children ? children.length : 0;
  }

  child(index: i32): Node {
    return this.children![index];
  }

  add(child: Node): Node {
    if (!this.children) this.children = [];
    this.children!.push(child);
    const nests = this.kind == Kind.Group || this.kind == Kind.Repetition;
    this.nesting = max(this.nesting, child.nesting + i32(nests));
    return this;
  }

  /** Whether this is a sequence of characters and nothing else. */
  get isWord(): bool {
    for (let i = 0; i < this.count; i++) if (this.child(i).kind != Kind.Character) return false;
    return this.kind == Kind.Sequence;
  }
}

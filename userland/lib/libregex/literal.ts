/** What can be told from a pattern's tree about every match, so that most text need not be matched at all. */
import { storeString } from "../libc/string/bytes";
import { toUpper } from "../libc/string/ctype";
import { encode } from "../libc/string/utf8";
import { Assertion, STRAY } from "./characters";
import { Kind, Node } from "./tree";

/** A longer one would sift no better, and searching for it could take longer than matching. */
const LITERAL_MAX = 64;
const CHARACTER_SIZE_MAX = 4;

/** The longest run of bytes that every match contains. It may be empty. */
export class RequiredLiteral {
  readonly bytes: StaticArray<u8> = new StaticArray<u8>(LITERAL_MAX + CHARACTER_SIZE_MAX);
  length: i32 = 0;
  /** Whether the pattern matches these bytes and nothing else. */
  isWholePattern: bool = true;
  private run: string = "";

  constructor(
    tree: Node,
    private readonly foldsCase: bool,
  ) {
    this.visit(tree);
    if (this.length == 0) this.isWholePattern = false;
  }

  private visit(node: Node): void {
    if (node.kind == Kind.Sequence || node.kind == Kind.Group) {
      for (let i = 0; i < node.count; i++) this.visit(node.child(i));
    } else if (node.kind == Kind.Character && this.canAdd(node.value)) {
      this.run += encode(node.value);
      if (this.run.length > this.length) storeString(changetype<usize>(this.bytes), this.run);
      this.length = max(this.length, this.run.length);
    } else {
      this.isWholePattern = false;
      this.run = "";
      if (node.kind == Kind.Repetition && node.value > 0) this.visit(node.child(0));
      this.run = "";
    }
  }

  /** A stray byte could be found inside a character, where it does not match. */
  private canAdd(point: i32): bool {
    return point < STRAY && this.run.length < LITERAL_MAX && !(this.foldsCase && toUpper(point) != point);
  }
}

/** Whether every match must begin at the start of the text. */
export function isAnchored(node: Node): bool {
  if (node.kind == Kind.Assertion) return node.value == Assertion.TextStart;
  if (node.kind == Kind.Sequence || node.kind == Kind.Group)
    return node.count > 0 && isAnchored(node.child(0));
  if (node.kind != Kind.Alternatives) return false;
  for (let i = 0; i < node.count; i++) if (!isAnchored(node.child(i))) return false;
  return true;
}

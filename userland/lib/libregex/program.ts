/** A pattern as a nondeterministic automaton, by Thompson's construction. Every matcher runs this form. */
import { ByteBuffer } from "../libc/string/bytes";
import { toUpper } from "../libc/string/ctype";
import { yieldPoint } from "../libc/sys/sched";
import { ASCII_END, Assertion, CharacterSet } from "./characters";
import { GROUPS_MAX, PROGRAM_MAX } from "./flags";
import { Kind, Node, UNBOUNDED } from "./tree";

/** Each instruction goes on to its `next`, unless it fails. */
export enum Op {
  /** Takes the character `argument`, or `extra`, which may be its other case. */
  Character,
  /** Takes a character of the set at address `argument`, whose table for ASCII is at `extra`. */
  Set,
  /** Goes both to `next`, which is preferred, and to `argument`. `extra` numbers the splits. */
  Split,
  Assert,
  /** Records the position in slot `argument`. Group n has slots 2n and 2n + 1. */
  Save,
  /** Takes what group `argument` took. */
  BackReference,
  /** Ends a loop's body. If the position is still that in slot `extra`, leaves the loop for `argument`. */
  Progress,
  Match,
  Fail,
}

/** A view of one instruction in a program's `code`. A `pc` is an offset there. */
@unmanaged
export class Instruction {
  op: Op;
  next: i32;
  argument: i32;
  extra: i32;

  /** For Character and Set. */
  @inline
  takes(point: i32): bool {
    if (this.op == Op.Character) return point == this.argument || point == this.extra;
    return point < ASCII_END ? load<bool>(this.extra + point) : setHas(this.argument, point);
  }
}

function setHas(set: usize, point: i32): bool {
  return changetype<CharacterSet>(set).has(point);
}

export const INSTRUCTION_SHIFT = 4;
const INSTRUCTION_SIZE = 1 << INSTRUCTION_SHIFT;
const UNLINKED = -1;
/** Every program begins with a Fail. */
const DEAD_END = 0;
/** With this many plain words as alternatives, their common beginnings are shared. */
const TRIE_WORDS_MIN = 8;

/** The matchers work in slices of about this many steps, in functions that make no system call. */
export const SLICE = 4096;

/** Comes between slices. One step of a large program can overrun a slice many times. */
export function pause(steps: i32): void {
  for (; steps > 0; steps -= SLICE) yieldPoint();
}

export class Program {
  readonly code: ByteBuffer = new ByteBuffer(16 * INSTRUCTION_SIZE);
  readonly sets: CharacterSet[] = [];
  entry: i32 = 0;
  splits: i32 = 0;
  slots: i32 = 0;
  asksAboutWords: bool = false;
  /** Nodes translated so far. */
  private effort: i32 = 0;

  constructor(
    tree: Node,
    groups: i32,
    readonly foldsCase: bool,
    readonly hasBackReferences: bool,
    /** Whether it reads the text from right to left. */
    readonly isReversed: bool,
  ) {
    this.slots = 2 * (min(groups, GROUPS_MAX) + 1);
    this.emit(Op.Fail, UNLINKED);
    this.entry = this.translate(tree, this.emit(Op.Match, UNLINKED));
  }

  /** If so, it is unfinished and must not be run. The size of a trie depends on the direction, so only one is limited. */
  get isTooBig(): bool {
    return !this.isReversed && max(this.effort, this.size) > PROGRAM_MAX;
  }

  get size(): i32 {
    return this.code.length >> INSTRUCTION_SHIFT;
  }

  /** The view lasts until the next instruction is added. */
  at(pc: i32): Instruction {
    return changetype<Instruction>(this.code.address + pc);
  }

  private emit(op: Op, next: i32, argument: i32 = 0, extra: i32 = 0): i32 {
    const pc = this.code.length;
    this.code.reserve(INSTRUCTION_SIZE);
    this.code.length += INSTRUCTION_SIZE;
    this.write(pc, op, next, argument, extra);
    return pc;
  }

  private write(pc: i32, op: Op, next: i32, argument: i32, extra: i32): void {
    const instruction = this.at(pc);
    instruction.op = op;
    instruction.next = next;
    instruction.argument = argument;
    instruction.extra = extra;
  }

  private character(point: i32, next: i32): i32 {
    return this.emit(Op.Character, next, point, this.foldsCase ? toUpper(point) : point);
  }

  private split(preferred: i32, other: i32): i32 {
    return this.emit(Op.Split, preferred, other, this.splits++);
  }

  /** Adds instructions that match `node` and then go to `next`. Returns the first of them. */
  private translate(node: Node, next: i32): i32 {
    this.effort++;
    if (this.isTooBig) return next;
    switch (node.kind) {
      case Kind.Character:
        return this.character(node.value, next);
      case Kind.Set:
        if (this.sets.length == 0 || this.sets.at(-1) != node.set) this.sets.push(node.set!);
        return this.emit(Op.Set, next, changetype<i32>(node.set), changetype<i32>(node.set!.ascii));
      case Kind.Assertion:
        if (node.value >= Assertion.WordBoundary) this.asksAboutWords = true;
        return this.emit(Op.Assert, next, node.value);
      case Kind.BackReference:
        return this.emit(Op.BackReference, next, node.value);
      case Kind.Group:
        if (node.value > GROUPS_MAX) return this.translate(node.child(0), next);
        next = this.translate(node.child(0), this.emit(Op.Save, next, 2 * node.value + 1));
        return this.emit(Op.Save, next, 2 * node.value);
      case Kind.Sequence:
        for (let i = node.count - 1; i >= 0; i--) next = this.translate(this.inOrder(node, i), next);
        return next;
      case Kind.Alternatives:
        return this.alternatives(node, next);
      default:
        return this.repetition(node, next);
    }
  }

  private inOrder(sequence: Node, index: i32): Node {
    return sequence.child(this.isReversed ? sequence.count - 1 - index : index);
  }

  private alternatives(node: Node, next: i32): i32 {
    const trie = node.count >= TRIE_WORDS_MIN ? this.emit(Op.Fail, UNLINKED) : UNLINKED;
    let entry = trie;
    for (let i = node.count - 1; i >= 0 && !this.isTooBig; i--) {
      const choice = node.child(i);
      if (trie != UNLINKED && choice.isWord) {
        this.addWord(trie, choice, next);
      } else {
        const first = this.translate(choice, next);
        entry = entry == UNLINKED ? first : this.split(first, entry);
      }
    }
    return entry == UNLINKED ? DEAD_END : entry;
  }

  /** A node of the trie is a chain of splits, each of which leads to a different character. */
  private addWord(pc: i32, word: Node, next: i32): void {
    for (let i = 0; i < word.count; i++) {
      const point = this.inOrder(word, i).value;
      let edge = this.findEdge(pc, point, next);
      if (edge == UNLINKED) {
        edge = this.character(point, this.emit(Op.Fail, UNLINKED));
        this.addChoice(pc, edge);
      }
      pc = this.at(edge).next;
    }
    this.addChoice(pc, next);
  }

  private findEdge(pc: i32, point: i32, exit: i32): i32 {
    for (; this.at(pc).op == Op.Split; pc = this.at(pc).argument) {
      const edge = this.at(pc).next;
      if (edge != exit && this.at(edge).argument == point) return edge;
    }
    return UNLINKED;
  }

  /** Puts a split in the place of the instruction at `pc`, which becomes its second choice. */
  private addChoice(pc: i32, choice: i32): void {
    const old = this.at(pc);
    const rest = old.op == Op.Fail ? DEAD_END : this.emit(old.op, old.next, old.argument, old.extra);
    this.write(pc, Op.Split, choice, rest, this.splits++);
  }

  /** x{2,4} is written out as xx(x(x)?)?, and x{2,} as xx+. */
  private repetition(node: Node, next: i32): i32 {
    const body = node.child(0);
    let required = node.value;
    let entry = next;
    if (node.most == UNBOUNDED) {
      const again = this.loop(body, next);
      entry = required-- > 0 ? this.at(again).next : again;
    } else {
      for (let i = required; i < node.most && !this.isTooBig; i++) {
        entry = this.split(this.translate(body, entry), next);
      }
    }
    for (; required > 0 && !this.isTooBig; required--) entry = this.translate(body, entry);
    return entry;
  }

  /** Returns the split that chooses between another round and `next`. */
  private loop(body: Node, next: i32): i32 {
    const again = this.split(UNLINKED, next);
    let round: i32;
    if (this.hasBackReferences && body.kind > Kind.Set) {
      // Such a program is run with no record of where it has been, so an empty round must be noticed.
      const slot = this.slots++;
      round = this.emit(Op.Save, this.translate(body, this.emit(Op.Progress, again, next, slot)), slot);
    } else {
      round = this.translate(body, again);
    }
    this.at(again).next = round;
    return again;
  }
}

/**
 * Regular expressions: POSIX's basic and extended syntax, with GNU's additions.
 *
 *     const regex = Regex.compile("([a-z]+)=", REG_EXTENDED);
 *     if (!regex) diex(regexError);
 *     if (regex.matchString(line)) name = line.substring(regex.groupStart(1), regex.groupEnd(1));
 *
 * Ask for no more than is needed, since each of these does the work of the one before:
 *
 *     test    whether there is a match   a search for a literal, then the DFA as far as the first match
 *     find    where it is                the DFA to its end, then a reversed DFA back to its start
 *     match   where its groups are       the backtracker over the match, or if it is long, Pike's machine
 *
 * The match is the leftmost, and of those the longest. Where its text can be shared among the groups in
 * several ways, repetitions take all they can from left to right, and earlier alternatives come first.
 *
 * Each call takes time linear in the text, unless the pattern has back-references, and can be interrupted.
 * Text is UTF-8, and offsets count bytes. A stray byte is matched only by itself.
 */
import { ByteBuffer } from "../libc/string/bytes";
import { memmem } from "../libc/string/memory";
import { Backtracker } from "./backtracker";
import { Assertion, characterAt, widthOf } from "./characters";
import { Dfa } from "./dfa";
import { GROUPS_MAX, NOWHERE, REG_ICASE, REG_WHOLE, REG_WORDS } from "./flags";
import { isAnchored, RequiredLiteral } from "./literal";
import { assertion, Parser } from "./parser";
import { PikeMachine } from "./pike";
import { pause, Program } from "./program";
import { Kind, Node } from "./tree";

export {
  NOWHERE,
  REG_AWK,
  REG_EXTENDED,
  REG_ICASE,
  REG_LITERAL,
  REG_NEWLINE,
  REG_WHOLE,
  REG_WORDS,
} from "./flags";

/** The DFA reads a shorter text as quickly as it can be searched for a literal. */
const SIFTED_LENGTH_MIN = 32;

/** Why `compile` last returned null. */
export let regexError = "";

export class Regex {
  /** Where the match that `find` or `match` last found begins and ends. */
  start: i32 = NOWHERE;
  end: i32 = NOWHERE;

  private readonly literal: RequiredLiteral;
  private readonly isAnchored: bool;
  private readonly slots: StaticArray<i32>;
  // Each matcher is made when it is first needed.
  private forward: Dfa | null = null;
  private backward: Dfa | null = null;
  private backtracker: Backtracker | null = null;

  private constructor(
    private readonly tree: Node,
    private readonly program: Program,
    /** How many groups the pattern has. */
    readonly groups: i32,
  ) {
    this.literal = new RequiredLiteral(tree, program.foldsCase);
    this.isAnchored = isAnchored(tree);
    this.slots = new StaticArray<i32>(program.slots);
  }

  /** `flags` are the REG_* of flags.ts, which also has the limits. Null, with `regexError`, for a bad pattern. */
  static compile(pattern: string, flags: i32 = 0): Regex | null {
    return Regex.compileAny([pattern], flags);
  }

  /** Matches whatever one of `patterns` does. Each numbers its own groups from 1. */
  static compileAny(patterns: string[], flags: i32): Regex | null {
    const parser = new Parser(flags);
    let tree = new Node(Kind.Alternatives);
    for (let i = 0; i < patterns.length; i++) {
      tree.add(parser.parse(patterns[i]));
      pause(patterns[i].length);
    }
    if (tree.count == 1) tree = tree.child(0);
    if (flags & REG_WHOLE) tree = between(Assertion.TextStart, tree, Assertion.TextEnd);
    else if (flags & REG_WORDS) tree = between(Assertion.NoWordBefore, tree, Assertion.NoWordAfter);
    regexError = parser.error;
    if (regexError != "") return null;

    const program = new Program(
      tree,
      parser.groups,
      (flags & REG_ICASE) != 0,
      parser.hasBackReferences,
      false,
    );
    if (!program.isTooBig) return new Regex(tree, program, parser.groups);
    regexError = "Regular expression too big";
    return null;
  }

  /**
   * Whether a match begins at or after offset `from` in the `length` bytes at `text`. Assertions see
   * the bytes before `from`, so ^ does not match there.
   */
  test(text: usize, length: i32, from: i32 = 0): bool {
    return this.search(text, length, from, true);
  }

  /** Like `test`, and sets `start` and `end`. */
  find(text: usize, length: i32, from: i32 = 0): bool {
    return this.search(text, length, from, false);
  }

  /** Like `find`, and makes `groupStart` and `groupEnd` valid. */
  match(text: usize, length: i32, from: i32 = 0): bool {
    if (!this.search(text, length, from, false)) return false;
    if (this.groups == 0 || this.program.hasBackReferences) return true;
    if (Backtracker.suits(this.program, this.end - this.start))
      this.backtrack(text, length, this.start, this.end);
    else new PikeMachine(this.program, text, length, this.slots).capture(this.start, this.end);
    return true;
  }

  /** `test` and `match` on a byte string. Searching one string again and again copies it only once. */
  testString(text: string, from: i32 = 0): bool {
    return this.test(bytesOf(text), text.length, from);
  }

  matchString(text: string, from: i32 = 0): bool {
    return this.match(bytesOf(text), text.length, from);
  }

  /** Group 0 is the whole match. Both are NOWHERE for a group that took no part in it. */
  groupStart(group: i32): i32 {
    return group == 0 ? this.start : this.slot(group, 0);
  }

  groupEnd(group: i32): i32 {
    return group == 0 ? this.end : this.slot(group, 1);
  }

  /**
   * Skips text quickly: returns the first offset from `from` on of something that every match
   * contains, or NOWHERE. No line that ends before that offset can match.
   */
  firstCandidate(text: usize, length: i32, from: i32): i32 {
    const literal = this.literal;
    const found = memmem(text + from, length - from, changetype<usize>(literal.bytes), literal.length);
    return found < 0 ? NOWHERE : from + found;
  }

  private slot(group: i32, which: i32): i32 {
    return group > min(this.groups, GROUPS_MAX) ? NOWHERE : this.slots[2 * group + which];
  }

  private search(text: usize, length: i32, from: i32, anyWillDo: bool): bool {
    if (from > (this.isAnchored ? 0 : length)) return false;
    if (this.literal.isWholePattern || (!this.isAnchored && length - from >= SIFTED_LENGTH_MIN)) {
      const candidate = this.firstCandidate(text, length, from);
      if (candidate == NOWHERE) return false;
      if (this.literal.isWholePattern) {
        this.start = candidate;
        this.end = candidate + this.literal.length;
        return true;
      }
    }

    const isExact = !this.program.hasBackReferences;
    if (!this.forward) this.forward = new Dfa(this.program, this.isAnchored);
    const end = this.forward!.scan(text, length, from, length, anyWillDo || !isExact);
    if (end == NOWHERE) return false;
    if (!isExact) return this.tryEachStart(text, length, from);
    if (anyWillDo) return true;
    this.end = end;
    this.start = this.isAnchored || end == from ? from : this.startOfMatch(text, length, from, end);
    return true;
  }

  private startOfMatch(text: usize, length: i32, from: i32, end: i32): i32 {
    if (!this.backward)
      this.backward = new Dfa(new Program(this.tree, 0, this.program.foldsCase, false, true), true);
    return this.backward!.scan(text, length, end, from, false);
  }

  private tryEachStart(text: usize, length: i32, from: i32): bool {
    const last = this.isAnchored ? 0 : length;
    for (
      this.start = from;
      this.start <= last;
      this.start += widthOf(characterAt(text, length, this.start))
    ) {
      this.end = this.backtrack(text, length, this.start, length);
      if (this.end != NOWHERE) return true;
      pause(1);
    }
    return false;
  }

  private backtrack(text: usize, length: i32, start: i32, end: i32): i32 {
    if (!this.backtracker) this.backtracker = new Backtracker(this.program, this.slots);
    return this.backtracker!.match(text, length, start, end);
  }
}

/** The bytes in the character at offset `at`, which is how far to step after an empty match. 1 at the end. */
export function characterWidth(text: usize, length: i32, at: i32): i32 {
  return widthOf(characterAt(text, length, at));
}

function between(before: Assertion, node: Node, after: Assertion): Node {
  return new Node(Kind.Sequence).add(assertion(before)).add(node).add(assertion(after));
}

let copied = "";
const copy = new ByteBuffer(0);

function bytesOf(text: string): usize {
  if (changetype<usize>(text) != changetype<usize>(copied)) copy.clear().put(text);
  copied = text;
  return copy.address;
}

/**
 * A deterministic automaton, built from a program only as far as the text leads it.
 *
 * A state is a list of the instructions at which threads wait. Threads that began at different
 * places are kept apart, earliest first. When one matches, those that began later are dropped and no
 * more begin, so the last match seen is the end of the leftmost longest one.
 *
 * An assertion needs the next character, so a match is seen one character late: on the transition
 * that leaves its end. A back-reference is taken to match anything.
 */
import { ByteBuffer, NEWLINE } from "../libc/string/bytes";
import { memcmp } from "../libc/string/memory";
import { ASCII_END, characterAt, characterBefore, EDGE, holds, Side, sideOf, widthOf } from "./characters";
import { NOWHERE } from "./flags";
import { Instruction, INSTRUCTION_SHIFT, Op, pause, Program, SLICE } from "./program";

/** When the states take more than this, they are all forgotten. */
const CACHE_SIZE = 12 << 20;
const WORD = 4;

/** A transition is the offset of the next state in the cache, and these bits. */
const MATCHED = 1;
const DEAD = 2;
const TAGS = MATCHED | DEAD;
const UNKNOWN = -1;

/** In a list of threads, this parts those that began at different places. */
const LATER = -1;
/** In a state's `kind`, beside the Side of the character just read: a thread begins at each character. */
const SEARCHING = 4;
const SIDE_MASK = 3;

/** The columns of a state's row. ASCII characters that the program cannot tell apart share one. */
const WIDE_COLUMN = 0;
const EDGE_COLUMN = 1;
const FIRST_ASCII_COLUMN = 2;

/** In the cache, a state's row of transitions is followed by this, and then by its threads. */
@unmanaged
class StateHeader {
  /** The next state in the same hash bucket. */
  chain: i32;
  kind: i32;
  threadBytes: i32;
}

/** A transition on a character beyond ASCII. The latest are remembered in one table for all states. */
@unmanaged
class WideTransition {
  state: i32;
  point: i32;
  transition: i32;
}

const WIDE_TRANSITIONS = 2048;
const FEW_BUCKETS = 64;
const MANY_BUCKETS = 16384;

function pushWord(list: ByteBuffer, value: i32): void {
  store<i32>(list.reserve(WORD), value);
  list.length += WORD;
}

export class Dfa {
  private readonly columns: StaticArray<u8> = new StaticArray<u8>(256);
  private rowSize: i32 = 0;
  /** 1, or -1 to read backwards. */
  private readonly step: i32;
  private readonly cache: ByteBuffer = new ByteBuffer(1024);
  /** Where the cache is. */
  private base: usize = 0;
  private buckets: StaticArray<i32> = new StaticArray<i32>(FEW_BUCKETS);
  private readonly starts: StaticArray<i32> = new StaticArray<i32>(Side.COUNT);
  private wide: ArrayBuffer | null = null;

  // For working out a transition.
  private readonly threads: ByteBuffer = new ByteBuffer();
  /** A stack of the second choices of splits. */
  private readonly pending: StaticArray<i32>;
  /** For each instruction, the last `round` that reached it. */
  private readonly reached: StaticArray<i32>;
  private round: i32 = 0;

  // The scan in progress.
  private state: i32 = 0;
  private position: i32 = 0;
  private found: i32 = NOWHERE;
  private steps: i32 = 0;

  constructor(
    private readonly program: Program,
    /** Whether a match must begin where the scan does. */
    private readonly isAnchored: bool,
  ) {
    this.reached = new StaticArray<i32>(program.size);
    this.pending = new StaticArray<i32>(program.splits + 1);
    this.step = program.isReversed ? -1 : 1;
    this.assignColumns();
    this.forget();
  }

  /**
   * Reads from `from` to `to`, which is the lesser if the program is reversed. Returns the far end of
   * the leftmost longest match, or with `anyWillDo` of the first one seen; or NOWHERE.
   */
  scan(text: usize, length: i32, from: i32, to: i32, anyWillDo: bool): i32 {
    const isAtEdge = from == (this.step > 0 ? 0 : length);
    this.state = isAtEdge ? load<i32>(changetype<usize>(this.starts) + WORD * Side.Edge) : UNKNOWN;
    if (this.state == UNKNOWN) this.begin(text, length, from);
    this.position = from;
    this.found = NOWHERE;
    while (!this.followKnown(text, length, to, anyWillDo) && !this.followOne(text, length, to, anyWillDo)) {
      if (this.steps < SLICE) continue;
      pause(this.steps);
      this.steps = 0;
    }
    return this.found;
  }

  private begin(text: usize, length: i32, from: i32): void {
    const side = this.side(this.step > 0 ? characterBefore(text, from) : characterAt(text, length, from));
    this.state = unchecked(this.starts[side]);
    if (this.state != UNKNOWN) return;
    this.threads.clear();
    if (this.isAnchored) pushWord(this.threads, this.program.entry);
    this.starts[side] = this.state = this.intern(this.isAnchored ? side : side | SEARCHING);
  }

  /** The hot loop: follows a slice of transitions on ASCII that are known. Returns whether the scan is over. */
  private followKnown(text: usize, length: i32, to: i32, anyWillDo: bool): bool {
    const base = this.base;
    const columns = changetype<usize>(this.columns);
    const step = this.step;
    const bytes = step < 0 ? text - 1 : text;
    let position = this.position;
    let state = this.state;
    const stop = position + step * min(abs(to - position), SLICE);
    for (; position != stop; position += step) {
      const column: usize = load<u8>(columns + load<u8>(bytes + position));
      const transition = load<i32>(base + column * WORD + state);
      if (transition & TAGS) {
        if (transition == UNKNOWN) break;
        if (transition & MATCHED) this.found = position;
        if (anyWillDo || transition & DEAD) return true;
        state = transition & ~TAGS;
      } else {
        state = transition;
      }
    }
    const atEdge =
      position == (step > 0 ? length : 0) ? load<i32>(base + EDGE_COLUMN * WORD + state) : UNKNOWN;
    if (atEdge == (DEAD | MATCHED)) this.found = position;
    if (atEdge != UNKNOWN) return true;
    this.steps += abs(position - this.position);
    this.position = position;
    this.state = state;
    return false;
  }

  /** Follows one transition of any kind. Returns whether the scan is over. */
  private followOne(text: usize, length: i32, to: i32, anyWillDo: bool): bool {
    const position = this.position;
    const point = this.step > 0 ? characterAt(text, length, position) : characterBefore(text, position);
    const transition = this.transition(point);
    if (transition & MATCHED) this.found = position;
    this.state = transition & ~TAGS;
    this.position += this.step * min(widthOf(point), abs(to - position));
    this.steps++;
    return position == to || (transition & (anyWillDo ? TAGS : DEAD)) != 0;
  }

  /** The transition from the current state on `point`, which is worked out only if it is not known. */
  private transition(point: i32): i32 {
    if (point >= ASCII_END) return this.wideTransition(point);
    const column = WORD * (point == EDGE ? EDGE_COLUMN : i32(unchecked(this.columns[point])));
    let transition = load<i32>(this.base + this.state + column);
    if (transition == UNKNOWN) {
      transition = this.workOut(point);
      store<i32>(this.base + this.state + column, transition);
    }
    return transition;
  }

  private wideTransition(point: i32): i32 {
    let entry = this.wideEntry(point);
    if (entry.state == this.state && entry.point == point) return entry.transition;
    const transition = this.workOut(point);
    entry = this.wideEntry(point);
    entry.state = this.state;
    entry.point = point;
    entry.transition = transition;
    return transition;
  }

  private wideEntry(point: i32): WideTransition {
    if (!this.wide) this.wide = new ArrayBuffer(WIDE_TRANSITIONS * i32(offsetof<WideTransition>()));
    const index = (this.state * 31 + point) & (WIDE_TRANSITIONS - 1);
    return changetype<WideTransition>(changetype<usize>(this.wide) + index * offsetof<WideTransition>());
  }

  private header(state: i32): StateHeader {
    return changetype<StateHeader>(this.base + state + this.rowSize);
  }

  private threadsOf(state: i32): usize {
    return changetype<usize>(this.header(state)) + offsetof<StateHeader>();
  }

  /** Moves every thread of the current state over `point`. The current state may get a new offset. */
  private workOut(point: i32): i32 {
    this.makeRoom();
    const header = this.header(this.state);
    const waiting = this.threadsOf(this.state);
    const behind = header.kind & SIDE_MASK;
    const threads = this.threads.clear();
    if (++this.round == 0) this.reached.fill(this.round++);

    let matched = false;
    for (let i = 0; i < header.threadBytes; i += WORD) {
      const pc = load<i32>(waiting + i);
      if (pc != LATER) matched = this.move(pc, behind, point) || matched;
      else if (matched) break;
      else this.endGeneration();
    }
    const wasSearching = (header.kind & SEARCHING) != 0;
    if (wasSearching && !matched) matched = this.move(this.program.entry, behind, point);
    this.endGeneration();

    const isSearching = wasSearching && !matched;
    if (point == EDGE || (threads.length == 0 && !isSearching)) return DEAD | i32(matched);
    return this.intern(this.side(point) | (isSearching ? SEARCHING : 0)) | i32(matched);
  }

  private endGeneration(): void {
    const threads = this.threads;
    if (threads.length > 0 && load<i32>(threads.address + threads.length - WORD) != LATER)
      pushWord(threads, LATER);
  }

  /** Adds to `threads` wherever the thread at `pc` can be after `point`. Returns whether it matches before it. */
  private move(pc: i32, behind: Side, point: i32): bool {
    const code = this.program.code.address;
    const pending = changetype<usize>(this.pending);
    const reached = changetype<usize>(this.reached);
    const before = this.step > 0 ? behind : this.side(point);
    const after = this.step > 0 ? this.side(point) : behind;
    let matches = false;
    for (let depth = 0; ; this.steps++) {
      const instruction = changetype<Instruction>(code + pc);
      const mark = reached + (pc >> INSTRUCTION_SHIFT) * WORD;
      const op = load<i32>(mark) != this.round ? instruction.op : Op.Fail;
      store<i32>(mark, this.round);

      if (op == Op.Match) matches = true;
      else if (op == Op.Split) store<i32>(pending + WORD * depth++, instruction.argument);
      else if (op == Op.BackReference) pushWord(this.threads, pc);
      else if (op <= Op.Set && point != EDGE && instruction.takes(point))
        pushWord(this.threads, instruction.next);

      const goesOn =
        op == Op.Assert ? holds(instruction.argument, before, after) : op > Op.Set && op < Op.Match;
      if (!goesOn && depth == 0) break;
      pc = goesOn ? instruction.next : load<i32>(pending + WORD * --depth);
    }
    return matches;
  }

  /** Telling words from other characters would double the states of a program that never asks. */
  private side(point: i32): Side {
    return this.program.asksAboutWords || point <= i32(NEWLINE) ? sideOf(point) : Side.Other;
  }

  /** The state that has this `kind` and the list in `threads`. It is added if it is new. */
  private intern(kind: i32): i32 {
    const threads = this.threads;
    let hash = kind;
    for (let i = 0; i < threads.length; i += WORD)
      hash = rotl((hash ^ load<i32>(threads.address + i)) * 0x2c1b3c6d, 15);
    const bucket = hash & (this.buckets.length - 1);
    for (let state = this.buckets[bucket]; state != UNKNOWN; state = this.header(state).chain) {
      const header = this.header(state);
      if (header.kind != kind || header.threadBytes != threads.length) continue;
      if (memcmp(this.threadsOf(state), threads.address, threads.length) == 0) return state;
    }

    const state = this.cache.length;
    const fixedSize = this.rowSize + i32(offsetof<StateHeader>());
    memory.fill(this.cache.reserve(fixedSize), u8(UNKNOWN), this.rowSize);
    this.cache.length += fixedSize;
    this.cache.append(threads.address, threads.length);
    this.base = this.cache.address;
    const header = this.header(state);
    header.chain = this.buckets[bucket];
    header.kind = kind;
    header.threadBytes = threads.length;
    this.buckets[bucket] = state;
    return state;
  }

  /** Starts afresh with only the current state, if the cache is full or has outgrown its first hash table. */
  private makeRoom(): void {
    const isSmall = this.buckets.length == FEW_BUCKETS;
    const capacity = isSmall ? 4 * FEW_BUCKETS * this.rowSize : CACHE_SIZE;
    if (this.cache.length < capacity) return;
    if (isSmall) this.buckets = new StaticArray<i32>(MANY_BUCKETS);
    const header = this.header(this.state);
    this.threads.clear().append(this.threadsOf(this.state), header.threadBytes);
    this.forget();
    this.state = this.intern(header.kind);
  }

  private forget(): void {
    this.cache.clear();
    this.buckets.fill(UNKNOWN);
    this.starts.fill(UNKNOWN);
    this.wide = null;
  }

  /** Gives a new column to each ASCII character that anything tells from the one before. */
  private assignColumns(): void {
    const program = this.program;
    const differs = new StaticArray<bool>(ASCII_END + 1);
    for (let i = 0; i < program.size; i++) {
      const instruction = program.at(i << INSTRUCTION_SHIFT);
      const point = instruction.argument;
      if (instruction.op != Op.Character || point >= ASCII_END) continue;
      const other = instruction.extra;
      differs[point] = differs[point + 1] = differs[other] = differs[other + 1] = true;
    }
    let column = FIRST_ASCII_COLUMN;
    this.columns.fill(u8(WIDE_COLUMN));
    for (let point = 0; point < ASCII_END; point++) {
      if (point > 0 && (differs[point] || this.tellsApart(point - 1, point))) column++;
      this.columns[point] = u8(column);
    }
    this.rowSize = (column + 1) * WORD;
  }

  private tellsApart(left: i32, right: i32): bool {
    const sets = this.program.sets;
    for (let i = 0; i < sets.length; i++) if (sets[i].ascii[left] != sets[i].ascii[right]) return true;
    return this.side(left) != this.side(right);
  }
}

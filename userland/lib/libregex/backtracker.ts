/**
 * Matching by trying one path at a time, which is the quickest way to find the groups of a short
 * match, and the only way to honour back-references.
 *
 * Without back-references, a path that comes to a split where another has been, at the same position,
 * can do no better. A bit for each such pair keeps the time linear. With them it can be exponential.
 */
import { diex } from "../libc/stdio/err";
import { ByteBuffer } from "../libc/string/bytes";
import { toLower } from "../libc/string/ctype";
import { ASCII_END, characterAt, holdsAt, widthOf } from "./characters";
import { NOWHERE } from "./flags";
import { Instruction, Op, pause, Program, SLICE } from "./program";

/** Instructions times positions, which bounds both the bits and the stack. */
const EFFORT_MAX = 1 << 20;
const STACK_SIZE_MAX = 32 << 20;

/** Something to go back to: a choice not yet tried, or with `pc` negative, the old value of slot ~pc. */
@unmanaged
class Frame {
  pc: i32;
  position: i32;
}

const FRAME_SIZE = 8;
const SLOT_SIZE = 4;

/** Returns the new top of the stack. */
function push(top: usize, pc: i32, position: i32): usize {
  changetype<Frame>(top).pc = pc;
  changetype<Frame>(top).position = position;
  return top + FRAME_SIZE;
}

/** Sets a bit, and returns whether it was set already. */
function testAndSet(bits: usize, index: i32): bool {
  const old: i32 = load<u8>(bits + (index >> 3));
  store<u8>(bits + (index >> 3), old | (1 << (index & 7)));
  return (old & (1 << (index & 7))) != 0;
}

/** Its memory is used by address, since the loop in `advance` is where sed spends its time. */
export class Backtracker {
  private stack: ArrayBuffer = new ArrayBuffer(64 * FRAME_SIZE);
  /** The bytes of `stack` that are in use. */
  private depth: i32 = 0;
  private readonly visited: ByteBuffer = new ByteBuffer();
  /** The slots of the path being tried. */
  private readonly trial: StaticArray<i32>;
  private readonly code: usize;
  private start: i32 = 0;
  private end: i32 = 0;
  private longest: i32 = NOWHERE;

  constructor(
    private readonly program: Program,
    /** Receives the slots of the best path. */
    private readonly slots: StaticArray<i32>,
  ) {
    this.trial = new StaticArray<i32>(program.slots);
    this.code = program.code.address;
  }

  /** Whether a match of this many bytes is short enough. */
  static suits(program: Program, length: i32): bool {
    return i64(program.size) * (length + 1) <= EFFORT_MAX;
  }

  /** Returns the end of the longest match that begins at `start` and goes no further than `end`; or NOWHERE. */
  match(text: usize, length: i32, start: i32, end: i32): i32 {
    const visited = this.begin(start, end);
    while (!this.advance(text, length, visited)) {
      if (2 * this.depth > this.stack.byteLength) this.growStack();
      pause(SLICE);
    }
    return this.longest;
  }

  /** Returns the address of the cleared bits, or 0 if none are kept. */
  private begin(start: i32, end: i32): usize {
    const program = this.program;
    this.start = start;
    this.end = end;
    this.longest = NOWHERE;
    for (let i = 0; i < program.slots; i++)
      store<i32>(changetype<usize>(this.trial) + i * SLOT_SIZE, NOWHERE);
    push(changetype<usize>(this.stack), program.entry, start);
    this.depth = FRAME_SIZE;
    if (program.hasBackReferences) return 0;
    const words = (program.splits * (end - start + 1) + 63) >> 6;
    const visited = this.visited.reserve(words << 3);
    for (let i = 0; i < words; i++) store<u64>(visited + (i << 3), 0);
    return visited;
  }

  private growStack(): void {
    if (this.stack.byteLength >= STACK_SIZE_MAX) diex("text too long for a pattern with back-references");
    const larger = new ArrayBuffer(2 * this.stack.byteLength);
    memory.copy(changetype<usize>(larger), changetype<usize>(this.stack), this.depth);
    this.stack = larger;
  }

  /** Does one slice of the work, and returns whether it is over. */
  private advance(text: usize, length: i32, visited: usize): bool {
    const trial = changetype<usize>(this.trial);
    const bottom = changetype<usize>(this.stack);
    const splits = this.program.splits;
    const end = this.end;
    let top = bottom + this.depth;
    // No step pushes more than one frame.
    let steps = min(SLICE, (this.stack.byteLength - this.depth) / FRAME_SIZE);
    while (top > bottom) {
      top -= FRAME_SIZE;
      let pc = changetype<Frame>(top).pc;
      let position = changetype<Frame>(top).position;
      if (pc < 0) {
        store<i32>(trial + ~pc * SLOT_SIZE, position);
        continue;
      }
      // Follows one path, until it fails by setting `position` to NOWHERE.
      while (position != NOWHERE) {
        if (--steps < 0) {
          this.depth = i32(push(top, pc, position) - bottom);
          return false;
        }
        const instruction = changetype<Instruction>(this.code + pc);
        const op = instruction.op;
        const argument = instruction.argument;
        pc = instruction.next;
        if (op <= Op.Set) {
          if (position == end) break;
          let point: i32 = load<u8>(text + position);
          if (point >= ASCII_END) point = characterAt(text, length, position);
          position = instruction.takes(point) ? position + widthOf(point) : NOWHERE;
        } else if (op == Op.Split) {
          if (visited && testAndSet(visited, (position - this.start) * splits + instruction.extra)) break;
          top = push(top, argument, position);
        } else if (op == Op.Save) {
          top = push(top, ~argument, load<i32>(trial + argument * SLOT_SIZE));
          store<i32>(trial + argument * SLOT_SIZE, position);
        } else if (op == Op.Assert) {
          if (!holdsAt(argument, text, length, position)) break;
        } else if (op == Op.BackReference) {
          position = this.repeatGroup(argument, text, position);
        } else if (op == Op.Progress) {
          if (load<i32>(trial + instruction.extra * SLOT_SIZE) == position) pc = argument;
        } else {
          if (op == Op.Match && this.record(position)) return true;
          break;
        }
      }
    }
    return true;
  }

  /** Keeps the slots of a match, if it is the longest yet. Returns whether none can be longer. */
  private record(position: i32): bool {
    if (position <= this.longest) return false;
    this.longest = position;
    for (let at = 0; at < this.program.slots * SLOT_SIZE; at += SLOT_SIZE) {
      store<i32>(changetype<usize>(this.slots) + at, load<i32>(changetype<usize>(this.trial) + at));
    }
    return position == this.end;
  }

  /** Takes the text of `group` again at `position`. Returns where that ends, or NOWHERE. */
  private repeatGroup(group: i32, text: usize, position: i32): i32 {
    const groupEnd = this.trial[2 * group + 1];
    if (groupEnd == NOWHERE) return NOWHERE;
    for (let at = this.trial[2 * group]; at < groupEnd;) {
      const wanted = characterAt(text, groupEnd, at);
      const point = characterAt(text, this.end, position);
      if (point != wanted && !(this.program.foldsCase && toLower(point) == toLower(wanted))) return NOWHERE;
      at += widthOf(wanted);
      position += widthOf(point);
    }
    return position;
  }
}

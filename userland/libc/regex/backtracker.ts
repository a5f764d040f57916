/**
 * Matching by trying one path at a time, which is the quickest way to find the groups of a short
 * match, and the only way to honour back-references.
 *
 * Without back-references, a path that comes to a split where another has been, at the same position,
 * can do no better. A bit for each such pair keeps the time linear. With them it can be exponential.
 */
import { ByteBuffer } from "../bytes";
import { toLower } from "../ctype";
import { diex } from "../err";
import { ASCII_END, characterAt, holdsAt, widthOf } from "./characters";
import { NOWHERE } from "./flags";
import { Op, pause, Program, SLICE } from "./program";

const VISITED_BITS_MAX = 1 << 19;
const STACK_SIZE_MAX = 32 << 20;

/** Something to go back to: a choice not yet tried, or with `pc` negative, the old value of slot ~pc. */
@unmanaged
class Frame {
  pc: i32;
  position: i32;
}

const FRAME_SIZE = 8;

export class Backtracker {
  private readonly stack: ByteBuffer = new ByteBuffer(32 * FRAME_SIZE);
  private readonly visited: ByteBuffer = new ByteBuffer();
  /** The slots of the path being tried. */
  private readonly trial: StaticArray<i32>;
  private start: i32 = 0;
  private end: i32 = 0;
  private longest: i32 = NOWHERE;

  constructor(
    private readonly program: Program,
    /** Receives the slots of the best path. */
    private readonly slots: StaticArray<i32>,
  ) {
    this.trial = new StaticArray<i32>(program.slots);
  }

  /** Whether a match of this many bytes is short enough. */
  static suits(program: Program, length: i32): bool {
    return i64(program.splits + program.slots) * (length + 1) <= VISITED_BITS_MAX;
  }

  /** Returns the end of the longest match that begins at `start` and goes no further than `end`; or NOWHERE. */
  match(text: usize, length: i32, start: i32, end: i32): i32 {
    this.begin(start, end);
    while (!this.advance(text, length)) {
      if (this.stack.length > STACK_SIZE_MAX) diex("text too long for a pattern with back-references");
      pause(SLICE);
    }
    return this.longest;
  }

  private begin(start: i32, end: i32): void {
    this.start = start;
    this.end = end;
    this.longest = NOWHERE;
    const trial = this.trial;
    for (let i = 0; i < trial.length; i++) unchecked((trial[i] = NOWHERE));
    if (!this.program.hasBackReferences) {
      const words = (this.program.splits * (end - start + 1) + 63) >> 6;
      const visited = this.visited.reserve(words << 3);
      for (let i = 0; i < words; i++) store<u64>(visited + (i << 3), 0);
    }
    this.stack.clear();
    this.push(this.program.entry, start);
  }

  @inline
  private push(pc: i32, position: i32): void {
    const frame = changetype<Frame>(this.stack.reserve(FRAME_SIZE));
    frame.pc = pc;
    frame.position = position;
    this.stack.length += FRAME_SIZE;
  }

  /** Does one slice of the work, and returns whether it is over. */
  private advance(text: usize, length: i32): bool {
    const program = this.program;
    const stack = this.stack;
    const trial = this.trial;
    const end = this.end;
    let steps = 0;
    while (stack.length > 0) {
      stack.length -= FRAME_SIZE;
      const frame = changetype<Frame>(stack.address + stack.length);
      let pc = frame.pc;
      let position = frame.position;
      if (pc < 0) unchecked((trial[~pc] = position));

      // Follows one path, until it fails by setting `position` to NOWHERE.
      while (pc >= 0 && position != NOWHERE) {
        if (++steps > SLICE) {
          this.push(pc, position);
          return false;
        }
        const instruction = program.at(pc);
        const argument = instruction.argument;
        pc = instruction.next;
        switch (instruction.op) {
          case Op.Character:
          case Op.Set: {
            let point: i32 = position < end ? load<u8>(text + position) : 0;
            if (point >= ASCII_END) point = characterAt(text, length, position);
            position =
              position < end && program.takes(instruction, point) ? position + widthOf(point) : NOWHERE;
            break;
          }
          case Op.Split:
            if (program.hasBackReferences || this.visit(instruction.extra, position))
              this.push(argument, position);
            else position = NOWHERE;
            break;
          case Op.Assert:
            if (!holdsAt(argument, text, length, position)) position = NOWHERE;
            break;
          case Op.Save:
            this.push(~argument, unchecked(trial[argument]));
            unchecked((trial[argument] = position));
            break;
          case Op.BackReference:
            position = this.repeatGroup(argument, text, position);
            break;
          case Op.Progress:
            if (trial[instruction.extra] == position) pc = argument;
            break;
          case Op.Match:
            if (position > this.longest) this.record(position);
            if (position == end) return true;
            position = NOWHERE;
            break;
          default:
            position = NOWHERE;
        }
      }
    }
    return true;
  }

  /** Returns whether this is the first visit. */
  @inline
  private visit(split: i32, position: i32): bool {
    const bit = (position - this.start) * this.program.splits + split;
    const address = this.visited.address + (bit >> 3);
    const old: i32 = load<u8>(address);
    store<u8>(address, old | (1 << (bit & 7)));
    return !(old & (1 << (bit & 7)));
  }

  private record(position: i32): void {
    this.longest = position;
    const trial = this.trial;
    const slots = this.slots;
    for (let i = 0; i < trial.length; i++) unchecked((slots[i] = trial[i]));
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

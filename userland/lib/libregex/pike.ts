/**
 * Finds the groups of a match that is too long for the backtracker, by Pike's method: every path is
 * followed at once, in order of preference, each with its own slots. Memory does not grow with the text.
 */
import { characterAt, holdsAt, widthOf } from "./characters";
import { NOWHERE } from "./flags";
import { INSTRUCTION_SHIFT, Op, pause, Program } from "./program";

export class PikeMachine {
  /** Each thread is a pc, and then its slots. */
  private threads: i32[] = [];
  private previous: i32[] = [];
  /** For each instruction, the last position at which a thread reached it. */
  private readonly reached: StaticArray<i32>;
  /** Instructions still to follow. A negative entry, ~slot, lies on top of the value to put back there. */
  private readonly pending: i32[] = [];
  private steps: i32 = 0;

  constructor(
    private readonly program: Program,
    private readonly text: usize,
    private readonly length: i32,
    /** Holds the slots of the thread being moved, and at last the result. */
    private readonly slots: StaticArray<i32>,
  ) {
    this.reached = new StaticArray<i32>(program.size);
    this.reached.fill(NOWHERE);
  }

  /** The program must be known to match from `start` to `end`. */
  capture(start: i32, end: i32): void {
    this.slots.fill(NOWHERE);
    this.spread(this.program.entry, start);
    for (let position = start; position < end;) {
      position = this.step(position);
      pause(this.steps);
    }
    let thread = 0;
    while (this.program.at(this.threads[thread]).op != Op.Match) thread += 1 + this.slots.length;
    this.loadSlots(this.threads, thread);
  }

  private loadSlots(threads: i32[], thread: i32): void {
    for (let i = 0; i < this.slots.length; i++) this.slots[i] = threads[thread + 1 + i];
  }

  /** Moves every thread over one character, and returns the position after it. */
  private step(position: i32): i32 {
    const point = characterAt(this.text, this.length, position);
    const waiting = this.threads;
    this.threads = this.previous;
    this.previous = waiting;
    this.threads.length = this.steps = 0;
    position += widthOf(point);
    for (let thread = 0; thread < waiting.length; thread += 1 + this.slots.length) {
      const instruction = this.program.at(waiting[thread]);
      if (instruction.op == Op.Match || !instruction.takes(point)) continue;
      this.loadSlots(waiting, thread);
      this.spread(instruction.next, position);
    }
    return position;
  }

  /** Adds a thread at each instruction that `entry` leads to and that takes a character or matches. */
  private spread(entry: i32, position: i32): void {
    const pending = this.pending;
    const slots = this.slots;
    for (pending.push(entry); pending.length > 0; this.steps++) {
      const pc = pending.pop();
      if (pc < 0) slots[~pc] = pending.pop();
      if (pc < 0 || this.reached[pc >> INSTRUCTION_SHIFT] == position) continue;
      this.reached[pc >> INSTRUCTION_SHIFT] = position;

      const instruction = this.program.at(pc);
      const op = instruction.op;
      const argument = instruction.argument;
      if (op <= Op.Set || op == Op.Match) {
        this.threads.push(pc);
        for (let i = 0; i < slots.length; i++) this.threads.push(slots[i]);
      } else if (op != Op.Fail && (op != Op.Assert || holdsAt(argument, this.text, this.length, position))) {
        if (op == Op.Split) pending.push(argument);
        if (op == Op.Save) {
          pending.push(slots[argument]);
          pending.push(~argument);
          slots[argument] = position;
        }
        pending.push(instruction.next);
      }
    }
  }
}

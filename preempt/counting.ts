/**
 * Writes a function again, with the code that counts its loops and calls.
 *
 * A count is `counter -= weight; if (counter < 0) tick()`, on a global. A tight loop counts in a local
 * instead, so that the engine can keep it and the loop's own variables in registers:
 *
 *     left = BATCH
 *     block
 *       ...
 *       loop $again
 *         if (left == 0) { counter -= BATCH; if (counter < 0) tick(); left = BATCH }
 *         loop
 *           if (--left == 0) br $again
 *           ...
 *     end
 *     counter -= BATCH - left; if (counter < 0) tick()       and likewise before each return
 */
import { FUNCTION_SIZE_MAX, Op, Refusal, TypeCode } from "../abi/wasm";
import { Buffer } from "./buffer";
import { refuse } from "./host";
import { Reader } from "./reader";
import { NO_BLOCK_TYPE } from "./signatures";
import { BYTES_PER_COUNT, Edit, Place, Survey } from "./survey";

const BATCH = 1024;
/** A bulk instruction of up to this length is no slower than some ordinary ones, and is not worth a call. */
const FREE_LENGTH = 256;
/** One count may stand for thousands of calls to functions that do not count themselves, so those must be short. */
const UNCOUNTED_SIZE_MAX: usize = 128;
/** The most that engines allow in a function. */
const LOCALS_MAX: u64 = 50_000;
/** `left` and `spare`. */
const NEW_LOCALS = 2;

/** The indexes of a global and some functions that the loader appends to the module: see host/wasm/hooks.ts. */
export class Hooks {
  constructor(
    readonly counter: u32 = 0,
    readonly tick: u32 = 0,
    readonly charge: u32 = 0,
    readonly reserve: u32 = 0,
    /** 0 if no pages are hidden. */
    readonly hide: u32 = 0,
  ) {}
}

export class Counting {
  hooks: Hooks = new Hooks();
  readonly output: Buffer = new Buffer();

  // The rest is of the function that is being written.
  private hasRoomForLocals: bool = false;
  private left: u32 = 0;
  /** What one count is worth. In a large function, more may be done between two. */
  private weight: u32 = 0;

  /** `body` has one function, without its size. */
  instrument(body: Reader, parameters: u32, blockType: i32): void {
    const output = this.output;
    const start = body.position;
    this.weight = 1 + u32(body.left / BYTES_PER_COUNT);
    const declarations = body.number();
    const declarationsStart = body.position;
    this.placeLocals(body, declarations, parameters);
    const codeStart = body.position;
    const survey = new Survey(body, this.hasRoomForLocals && blockType != NO_BLOCK_TYPE).walk();
    const countsEntry = survey.callsOutsideLoops || body.end - start > UNCOUNTED_SIZE_MAX;

    const size = output.startSized();
    if (this.hasRoomForLocals && (countsEntry || survey.edits.length > 0)) {
      output.number(declarations + 1).copy(declarationsStart, codeStart);
      output.byte(NEW_LOCALS).byte(TypeCode.I32);
    } else output.copy(start, codeStart);
    if (countsEntry) this.count(this.weight);
    // The block takes the function's place as the outermost label, so a branch to that settles too.
    if (survey.hasTightLoop) output.constant(BATCH).op(Op.LocalSet, this.left).op(Op.Block, blockType);
    this.copyEdited(codeStart, body.end, survey);
    if (survey.hasTightLoop) this.settle().byte(Op.End);
    if (output.length - size > usize(FUNCTION_SIZE_MAX)) refuse(Refusal.FunctionTooLarge, 0, 0);
    output.endSized(size);
  }

  /** The new locals come after the function's own. */
  private placeLocals(body: Reader, declarations: u32, parameters: u32): void {
    let total = u64(parameters);
    for (; declarations > 0; declarations--) {
      total += body.number();
      body.type();
    }
    this.hasRoomForLocals = total + NEW_LOCALS <= LOCALS_MAX;
    this.left = u32(total);
  }

  /** A local that holds the counter, or a length, for a moment. */
  private get spare(): u32 {
    return this.left + 1;
  }

  private copyEdited(from: usize, end: usize, survey: Survey): void {
    for (let i = 0; i < survey.edits.length; i++) {
      const edit = survey.edits[i];
      this.output.copy(from, edit.at);
      if (edit.place != Place.Return || survey.hasTightLoop) this.write(edit);
      from = edit.next;
    }
    this.output.copy(from, end);
  }

  private write(edit: Edit): void {
    const output = this.output;
    const hooks = this.hooks;
    const place = edit.place;
    if (place == Place.LoopHead) this.count(this.weight);
    else if (place == Place.TightStart) this.startOuterLoop(edit.value);
    else if (place == Place.TightHead) this.step();
    else if (place == Place.TightEnd) output.byte(Op.End);
    else if (place == Place.Label) output.number(edit.value);
    else if (place == Place.Return) this.settle();
    else if (place == Place.BeforeBulk) this.charge();
    else if (place == Place.BeforeGrowth) output.op(Op.Call, hooks.reserve);
    else if (place == Place.AfterSize && hooks.hide != 0) output.op(Op.Call, hooks.hide);
    // With no threads, a wait could never end. It traps, as it does on a memory that is not shared.
    else if (place == Place.BeforeWait) output.byte(Op.Unreachable);
  }

  private count(amount: u32): void {
    this.output.op(Op.GlobalGet, this.hooks.counter).constant(amount).byte(Op.I32Sub);
    this.storeCounter();
  }

  /** Takes its new value from the stack, and ticks if that is negative. */
  private storeCounter(): void {
    const output = this.output;
    const counter = this.hooks.counter;
    if (!this.hasRoomForLocals) output.op(Op.GlobalSet, counter).op(Op.GlobalGet, counter);
    else output.op(Op.LocalTee, this.spare).op(Op.GlobalSet, counter).op(Op.LocalGet, this.spare);
    output.constant(0).byte(Op.I32LtS);
    output.op(Op.If, TypeCode.EmptyBlock).op(Op.Call, this.hooks.tick).byte(Op.End);
  }

  private startOuterLoop(type: u32): void {
    const output = this.output;
    output.op(Op.Loop, type);
    output.op(Op.LocalGet, this.left).byte(Op.I32Eqz).op(Op.If, TypeCode.EmptyBlock);
    this.count(BATCH);
    output.constant(BATCH).op(Op.LocalSet, this.left).byte(Op.End);
  }

  private step(): void {
    const OUTER_LOOP = 1;
    this.output.op(Op.LocalGet, this.left).constant(1).byte(Op.I32Sub).op(Op.LocalTee, this.left);
    this.output.byte(Op.I32Eqz).op(Op.BrIf, OUTER_LOOP);
  }

  private settle(): Buffer {
    const output = this.output;
    output.op(Op.GlobalGet, this.hooks.counter).op(Op.LocalGet, this.left).byte(Op.I32Add);
    output.constant(BATCH).byte(Op.I32Sub);
    this.storeCounter();
    return output;
  }

  /** Counts the length that is on top of the stack, and leaves it there. */
  private charge(): void {
    const output = this.output;
    if (!this.hasRoomForLocals) {
      output.op(Op.Call, this.hooks.charge);
      return;
    }
    output.op(Op.LocalTee, this.spare).constant(FREE_LENGTH).byte(Op.I32GtU).op(Op.If, TypeCode.EmptyBlock);
    output.op(Op.LocalGet, this.spare).op(Op.Call, this.hooks.charge).byte(Op.Drop).byte(Op.End);
    output.op(Op.LocalGet, this.spare);
  }
}

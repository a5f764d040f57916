/** One walk through a function's code, to find where it must change. */
import { Op, Refusal, TypeCode } from "../abi/wasm";
import { refuse } from "./host";
import { Effect, skipInstruction } from "./instructions";
import { Reader } from "./reader";
import { Past, skim } from "./skim";

/** The places that counting.ts has code for. */
export enum Place {
  /** Before a `loop` instruction and after it, in a loop that is not tight. */
  LoopStart,
  LoopHead,
  /** The same in a tight loop, and after its `end`. */
  TightStart,
  TightHead,
  TightEnd,
  /** The operand of a branch that leaves a loop. */
  Label,
  /** Before a `return` or a tail call. */
  Return,
  BeforeBulk,
  BeforeGrowth,
  BeforeWait,
  /** After an instruction whose result is the size of the memory. */
  AfterSize,
}

export class Edit {
  constructor(
    public place: Place,
    readonly at: usize,
    /** Where the old code goes on afterwards. */
    readonly next: usize,
    /** A label's depth, or a loop's block type. */
    public value: u32,
  ) {}
}

/** An open loop that may yet be tight: one that is short and calls nothing, and whose `exits` are all its ways out. */
class Candidate {
  readonly exits: Edit[] = [];

  constructor(
    /** How many blocks are open inside it, itself included. */
    readonly depth: u32,
    readonly start: Edit,
    readonly head: Edit,
  ) {}
}

/** A loop with more than this many inside each other is not taken for tight, so that the walk stays linear. */
const TIGHT_NESTING_MAX = 4;
/** In one function. This bounds the memory that the pass takes. */
const EDITS_MAX = 500_000;
/** One count stands for at most this much code. */
export const BYTES_PER_COUNT: usize = 4096;

export class Survey {
  /** In the order of their places. */
  readonly edits: Edit[] = [];
  callsOutsideLoops: bool = false;
  hasTightLoop: bool = false;

  /** How many blocks are open, of those that have not been skimmed past. Only its differences matter. */
  private depth: u32 = 0;
  /** The depth just inside the outermost open loop; 0 if there is none. */
  private outerLoopDepth: u32 = 0;
  /** Innermost last. */
  private readonly candidates: Candidate[] = [];

  constructor(
    private readonly code: Reader,
    private readonly allowsTightLoops: bool,
  ) {}

  walk(): Survey {
    const code = this.code;
    while (skim(code, this.skippable)) {
      const start = code.position;
      const effect = skipInstruction(code);
      if (effect != Effect.None) this.visit(effect, start);
    }
    return this;
  }

  /** What the walk can now pass over. Depths serve only to find where a loop ends, so blocks are counted only while that matters. */
  private get skippable(): Past {
    if (this.candidates.length > 0) return Past.PlainInstructions;
    if (this.callsOutsideLoops) return Past.Calls;
    return this.outerLoopDepth == 0 ? Past.Blocks : Past.PlainInstructions;
  }

  private visit(effect: Effect, start: usize): void {
    if (effect == Effect.StartsBlock) this.depth++;
    else if (effect == Effect.StartsLoop) this.startLoop(start);
    else if (effect == Effect.Ends) this.end();
    else if (effect == Effect.Branches) this.noteLabels(start);
    else if (effect == Effect.Returns) this.insert(Place.Return, start);
    else this.visitLoose(effect, start);
  }

  /** These call something, or have labels that are not worth renumbering. No loop around them is tight. */
  private visitLoose(effect: Effect, start: usize): void {
    this.candidates.length = 0;
    if (effect == Effect.StartsTry) this.depth++;
    else if (effect == Effect.Delegates) this.end();
    else if (effect == Effect.CallsLast) this.insert(Place.Return, start);
    else if (effect == Effect.Bulk) this.insert(Place.BeforeBulk, start);
    else if (effect == Effect.Waits) this.insert(Place.BeforeWait, start);
    else if (effect == Effect.GrowsMemory) this.insert(Place.BeforeGrowth, start);

    if (effect == Effect.GrowsMemory || effect == Effect.MeasuresMemory)
      this.insert(Place.AfterSize, this.code.position);
    if ((effect == Effect.Calls || effect == Effect.CallsLast) && this.outerLoopDepth == 0)
      this.callsOutsideLoops = true;
  }

  private startLoop(at: usize): void {
    const depth = ++this.depth;
    if (this.outerLoopDepth == 0) this.outerLoopDepth = depth;
    const type = i32(load<u8>(at + 1));
    const start = this.insert(Place.LoopStart, at, type);
    const head = this.insert(Place.LoopHead, this.code.position);
    // A smaller number is the index of a type, which may have parameters.
    const hasSimpleType = type >= TypeCode.EmptyBlock && head.at == at + 2;
    const candidates = this.candidates;
    if (!hasSimpleType || !this.allowsTightLoops) candidates.length = 0;
    else if (candidates.push(new Candidate(depth, start, head)) > TIGHT_NESTING_MAX) candidates.shift();
  }

  private end(): void {
    const candidates = this.candidates;
    if (candidates.length > 0 && candidates.at(-1).depth == this.depth) this.endCandidate(candidates.pop());
    if (this.depth-- == this.outerLoopDepth) this.outerLoopDepth = 0;
  }

  /** A tight loop is put inside another, which makes every label outside it one further away. */
  private endCandidate(loop: Candidate): void {
    const end = this.code.position;
    if (end - loop.head.at > BYTES_PER_COUNT) return;
    this.hasTightLoop = true;
    loop.start.place = Place.TightStart;
    loop.head.place = Place.TightHead;
    this.insert(Place.TightEnd, end);
    for (let i = 0; i < loop.exits.length; i++) loop.exits[i].value++;
  }

  /** Reads a branch instruction again. */
  private noteLabels(start: usize): void {
    if (this.candidates.length == 0) return;
    const code = this.code;
    code.position = start;
    for (let count = code.byte() == Op.BrTable ? code.number() + 1 : 1; count > 0; count--) {
      const at = code.position;
      const depth = code.number();
      let label: Edit | null = null;
      for (let i = 0; i < this.candidates.length; i++) {
        const loop = this.candidates[i];
        if (depth <= this.depth - loop.depth) continue;
        if (!label) label = this.add(new Edit(Place.Label, at, code.position, depth));
        loop.exits.push(label);
      }
    }
  }

  private insert(place: Place, at: usize, value: u32 = 0): Edit {
    return this.add(new Edit(place, at, at, value));
  }

  private add(edit: Edit): Edit {
    if (this.edits.push(edit) > EDITS_MAX) refuse(Refusal.FunctionTooLarge, 0, 0);
    return edit;
  }
}

/** One walk through a function's body, to find the places where the preemption pass may change it. */
import { Reader, TypeCode } from "./binary.js";
import { Effect, Op, skipInstruction, skipPlainInstructions } from "./opcodes.js";

/** A place in the body. It stays as it is unless it is given `bytes`. */
export interface Edit {
  readonly at: number;
  /** The length of what they take the place of. */
  readonly replaces: number;
  bytes: ArrayLike<number> | undefined;
}

/** What goes beside an instruction, by its effect. */
export type Insertions = Partial<Record<Effect, Uint8Array>>;

/** A loop with no call and no other loop in it. */
export interface TightLoop {
  /** Its block type, which is one byte. */
  readonly type: number;
  /** Before and after its `loop` instruction, and after its `end`. */
  readonly start: Edit;
  readonly head: Edit;
  readonly end: Edit;
  /** The labels of the branches that leave it, with their values. */
  readonly exits: readonly [label: Edit, depth: number][];
}

export interface Plan {
  /** In the order of their places. The members below are among them. */
  readonly edits: readonly Edit[];
  readonly declarationCount: Edit;
  readonly declarationsEnd: Edit;
  readonly entry: Edit;
  /** Before each `return`, and before the last `end`. */
  readonly returns: readonly Edit[];
  readonly tightLoops: readonly TightLoop[];
  /** How many declarations of locals there are, and how many locals they declare. */
  readonly declarations: number;
  readonly locals: number;
  readonly callsOutsideLoops: boolean;
}

export function surveyBody(body: Uint8Array, before: Insertions, after: Insertions): Plan {
  return new Survey(new Reader(body), before, after).walk();
}

class Survey implements Plan {
  readonly edits: Edit[] = [];
  readonly declarationCount: Edit;
  readonly declarationsEnd: Edit;
  readonly entry: Edit;
  readonly returns: Edit[] = [];
  readonly tightLoops: TightLoop[] = [];
  readonly declarations: number;
  locals = 0;
  callsOutsideLoops = false;

  /** How many blocks are open, and how many were once the outermost open loop had begun; 0 if there is none. */
  #depth = 0;
  #outerLoopDepth = 0;
  /** The innermost open loop, for as long as it may be a tight one. */
  #candidate: (Omit<TightLoop, "end" | "exits"> & { depth: number; exits: [Edit, number][] }) | undefined;

  constructor(
    private readonly code: Reader,
    private readonly before: Insertions,
    private readonly after: Insertions,
  ) {
    this.declarations = code.number();
    this.declarationCount = this.#edit(0, undefined, code.position);
    for (let i = 0; i < this.declarations; i++) {
      this.locals += code.number();
      code.type();
    }
    this.declarationsEnd = this.#edit(code.position);
    this.entry = this.#edit(code.position);
  }

  walk(): Plan {
    const code = this.code;
    for (skipPlainInstructions(code); !code.done; skipPlainInstructions(code)) {
      const start = code.position;
      const effect = skipInstruction(code);
      if (effect !== Effect.None) this.#visit(effect, start);
    }
    return this;
  }

  #visit(effect: Effect, start: number): void {
    switch (effect) {
      case Effect.StartsBlock:
        return void this.#depth++;
      case Effect.StartsLoop:
        return this.#startLoop(start);
      case Effect.Ends:
        return this.#end(start);
      case Effect.Branches:
        return this.#candidate && this.#noteLabels(start);
      case Effect.Returns:
        return void this.returns.push(this.#edit(start));
    }
    // All the rest call something, or have labels that are not worth renumbering.
    this.#candidate = undefined;
    if (effect === Effect.Calls) this.callsOutsideLoops ||= this.#outerLoopDepth === 0;
    else if (effect === Effect.StartsTry) this.#depth++;
    else if (effect === Effect.Delegates) this.#end(start);
    else {
      this.#edit(start, this.before[effect]);
      this.#edit(this.code.position, this.after[effect]);
    }
  }

  #startLoop(position: number): void {
    const depth = ++this.#depth;
    this.#outerLoopDepth ||= depth;
    const type = this.code.bytes[position + 1];
    const start = this.#edit(position);
    const head = this.#edit(this.code.position, this.after[Effect.StartsLoop]);
    // A smaller number is the index of a type, which may have parameters.
    const isPlain = type >= TypeCode.EmptyBlock && this.code.position === position + 2;
    this.#candidate = isPlain ? { type, start, head, depth, exits: [] } : undefined;
  }

  #end(start: number): void {
    const loop = this.#candidate;
    if (loop?.depth === this.#depth) {
      this.tightLoops.push({ ...loop, end: this.#edit(this.code.position) });
      this.#candidate = undefined;
    }
    if (this.#depth === this.#outerLoopDepth) this.#outerLoopDepth = 0;
    if (this.#depth-- === 0) this.returns.push(this.#edit(start));
  }

  /** Reads a branch instruction again. */
  #noteLabels(start: number): void {
    const { code } = this;
    const loop = this.#candidate!;
    code.position = start;
    for (let count = code.byte() === Op.BrTable ? code.number() + 1 : 1; count > 0; count--) {
      const at = code.position;
      const depth = code.number();
      if (depth > this.#depth - loop.depth)
        loop.exits.push([this.#edit(at, undefined, code.position - at), depth]);
    }
  }

  #edit(at: number, bytes?: Uint8Array, replaces = 0): Edit {
    const edit = { at, replaces, bytes };
    this.edits.push(edit);
    return edit;
  }
}

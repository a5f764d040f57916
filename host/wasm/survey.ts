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

/** The operand of a branch that leaves a loop. */
export interface Label {
  readonly edit: Edit;
  depth: number;
}

export interface Loop {
  /** The first byte of its block type. */
  readonly type: number;
  /** How many blocks are open inside it, itself included. */
  readonly depth: number;
  /** Before and after its `loop` instruction. */
  readonly start: Edit;
  readonly head: Edit;
  /** After its `end`, if it is tight: if nothing in it calls, and `exits` has every label that leads out. */
  end: Edit | undefined;
  readonly exits: Label[];
}

export interface Plan {
  /** In the order of their places. The members below are among them. */
  readonly edits: readonly Edit[];
  readonly declarationCount: Edit;
  readonly declarationsEnd: Edit;
  readonly entry: Edit;
  /** Before each `return` and tail call. */
  readonly returns: readonly Edit[];
  /** Before the last `end`. */
  readonly exit: Edit;
  /** Before each bulk instruction. */
  readonly bulk: readonly Edit[];
  readonly loops: readonly Loop[];
  /** How many declarations of locals there are, and how many locals they declare. */
  readonly declarations: number;
  readonly locals: number;
  readonly callsOutsideLoops: boolean;
}

/** A loop with more than this many inside each other is not taken for tight, so that the walk stays linear. */
const TIGHT_NESTING_MAX = 4;

export function surveyBody(body: Uint8Array, before: Insertions, after: Insertions): Plan {
  return new Survey(new Reader(body), before, after);
}

class Survey implements Plan {
  readonly edits: Edit[] = [];
  readonly declarationCount: Edit;
  readonly declarationsEnd: Edit;
  readonly entry: Edit;
  readonly returns: Edit[] = [];
  readonly exit: Edit;
  readonly bulk: Edit[] = [];
  readonly loops: Loop[] = [];
  readonly declarations: number;
  locals = 0;
  callsOutsideLoops = false;

  /** How many blocks are open, and how many were once the outermost open loop had begun; 0 if there is none. */
  #depth = 0;
  #outerLoopDepth = 0;
  /** The open loops that may yet be tight, innermost last. */
  #candidates: Loop[] = [];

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
    this.#walk();
    this.exit = this.#edit(code.bytes.length - 1);
  }

  #walk(): void {
    const code = this.code;
    for (skipPlainInstructions(code); !code.done; skipPlainInstructions(code)) {
      const start = code.position;
      const effect = skipInstruction(code);
      if (effect !== Effect.None) this.#visit(effect, start);
    }
  }

  #visit(effect: Effect, start: number): void {
    switch (effect) {
      case Effect.StartsBlock:
        return void this.#depth++;
      case Effect.StartsLoop:
        return this.#startLoop(start);
      case Effect.Ends:
        return this.#end();
      case Effect.Branches:
        return this.#candidates.length > 0 ? this.#noteLabels(start) : undefined;
      case Effect.Returns:
        return void this.returns.push(this.#edit(start));
    }
    // All the rest call something, or have labels that are not worth renumbering.
    if (this.#candidates.length > 0) this.#candidates = [];
    if (effect === Effect.CallsLast) this.returns.push(this.#edit(start));
    if (effect === Effect.Calls || effect === Effect.CallsLast)
      this.callsOutsideLoops ||= this.#outerLoopDepth === 0;
    else if (effect === Effect.Bulk) this.bulk.push(this.#edit(start));
    else if (effect === Effect.StartsTry) this.#depth++;
    else if (effect === Effect.Delegates) this.#end();
    else {
      this.#edit(start, this.before[effect]);
      this.#edit(this.code.position, this.after[effect]);
    }
  }

  #startLoop(position: number): void {
    const depth = ++this.#depth;
    this.#outerLoopDepth ||= depth;
    const type = this.code.bytes[position + 1];
    const loop = {
      type,
      depth,
      start: this.#edit(position),
      head: this.#edit(this.code.position),
      end: undefined,
      exits: [],
    };
    this.loops.push(loop);
    // A smaller number is the index of a type, which may have parameters.
    if (type < TypeCode.EmptyBlock || this.code.position !== position + 2) this.#candidates = [];
    else if (this.#candidates.push(loop) > TIGHT_NESTING_MAX) this.#candidates.shift();
  }

  #end(): void {
    if (this.#candidates.at(-1)?.depth === this.#depth)
      this.#candidates.pop()!.end = this.#edit(this.code.position);
    if (this.#depth-- === this.#outerLoopDepth) this.#outerLoopDepth = 0;
  }

  /** Reads a branch instruction again. */
  #noteLabels(start: number): void {
    const { code } = this;
    code.position = start;
    for (let count = code.byte() === Op.BrTable ? code.number() + 1 : 1; count > 0; count--) {
      const at = code.position;
      const depth = code.number();
      let label: Label | undefined;
      for (const loop of this.#candidates) {
        if (depth <= this.#depth - loop.depth) continue;
        loop.exits.push((label ??= { edit: this.#edit(at, undefined, code.position - at), depth }));
      }
    }
  }

  #edit(at: number, bytes?: Uint8Array, replaces = 0): Edit {
    const edit = { at, replaces, bytes };
    this.edits.push(edit);
    return edit;
  }
}

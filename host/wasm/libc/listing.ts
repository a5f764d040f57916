/** One function's instructions, by number, and simple questions about them. Any number may be asked about. */
import { Op } from "../../../abi/wasm.js";
import { Reader } from "../binary.js";
import type { PassInstance } from "../pass.js";
import { countUpTo, type InitialImage } from "./image.js";

/** How far back the setting of a local is looked for, and how many steps a constant may take to work out. */
const SETTING_DISTANCE_MAX = 200;
const DEPTH_MAX = 4;

export class Listing {
  /** Where each instruction starts in `body`. */
  readonly #offsets: Uint32Array;

  /** `body` is without its size. */
  constructor(
    readonly body: Uint8Array,
    readonly image: InitialImage,
    pass: PassInstance,
  ) {
    pass.given(body).list_instructions();
    this.#offsets = pass.offsets;
  }

  get length(): number {
    return this.#offsets.length;
  }

  offset(i: number): number {
    return this.#offsets[i];
  }

  /** The instruction that starts at `offset`, if one does. */
  at(offset: number): number | undefined {
    const i = countUpTo(this.length, (i) => this.#offsets[i] <= offset) - 1;
    return this.#offsets[i] === offset ? i : undefined;
  }

  opcode(i: number): Op | undefined {
    return this.body[this.#offsets[i]];
  }

  /** The first operand of instruction `i`, which must have one. */
  operand(i: number): number {
    const reader = this.#operands(i);
    return this.opcode(i) === Op.I32Const ? reader.signedNumber() : reader.number();
  }

  startsWith(i: number, bytes: readonly number[]): boolean {
    return bytes.every((byte, j) => this.body[this.#offsets[i] + j] === byte);
  }

  is(i: number, opcode: Op, operand: number): boolean {
    return this.opcode(i) === opcode && this.operand(i) === operand;
  }

  /** The nearest of the `distance` instructions after `i`, or if that is negative before it, that passes `test`. */
  near(i: number, distance: number, test: (i: number) => boolean): number | undefined {
    for (let steps = 1; steps <= Math.abs(distance); steps++) {
      const other = i + Math.sign(distance) * steps;
      if (other < 0 || other >= this.length) break;
      if (test(other)) return other;
    }
    return undefined;
  }

  /** The address from which instruction `i` loads a word, if it does, and that is a constant. */
  loadedAddress(i: number): number | undefined {
    const base = this.opcode(i) === Op.I32Load ? this.constant(i - 1) : undefined;
    if (base === undefined) return undefined;
    const operands = this.#operands(i);
    operands.number();
    return base + operands.number();
  }

  /** The result of instruction `i`, if it is a constant. Position-independent code adds each address to a global. */
  constant(i: number, depth = 0): number | undefined {
    if (depth > DEPTH_MAX) return undefined;
    switch (this.opcode(i)) {
      case Op.I32Const:
        return this.operand(i) >>> 0;
      case Op.GlobalGet: {
        const global = this.image.globals.at(this.operand(i));
        return global?.isMutable ? undefined : global?.value;
      }
      case Op.LocalTee:
        return this.constant(i - 1, depth + 1);
      case Op.LocalGet: {
        const sets = (j: number): boolean =>
          this.is(j, Op.LocalSet, this.operand(i)) || this.is(j, Op.LocalTee, this.operand(i));
        const setting = this.near(i, -SETTING_DISTANCE_MAX, sets);
        return setting === undefined ? undefined : this.constant(setting - 1, depth + 1);
      }
      case Op.I32Add: {
        const base = this.opcode(i - 1) === Op.I32Const ? this.constant(i - 2, depth + 1) : undefined;
        return base === undefined ? undefined : (base + this.operand(i - 1)) >>> 0;
      }
      default:
        return undefined;
    }
  }

  #operands(i: number): Reader {
    return new Reader(this.body, this.#offsets[i] + 1);
  }
}

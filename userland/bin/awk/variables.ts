/** Where values live: global variables and constants in one vector, and everything else on the stack. */
import { fault } from "./fault";
import { Vector } from "./heap";
import { Table } from "./table";
import { assign, asTable, TABLE, tagOf, UNSET, Value, VALUE_SIZE } from "./value";

/** The first global slots. NF is among them by name only, since its value belongs to the record. */
// prettier-ignore
export enum Special {
  FS, OFS, RS, ORS, SUBSEP, CONVFMT, OFMT, NR, FNR, NF, RSTART, RLENGTH, RT, FILENAME, ARGC, ARGV, ENVIRON,
}

export const SPECIAL_NAMES =
  "FS OFS RS ORS SUBSEP CONVFMT OFMT NR FNR NF RSTART RLENGTH RT FILENAME ARGC ARGV ENVIRON";

export const globals = new Vector();

export function special(which: Special): Value {
  return globals.get(which);
}

export function setSpecial(which: Special, value: Value): void {
  assign(globals.at(which), value);
}

/** The array in a variable. One that has never been used becomes an array now. */
export function tableIn(cell: usize): Table {
  const value = load<Value>(cell);
  if (tagOf(value) == TABLE) return asTable(value);
  if (value != UNSET) fault("attempt to use a scalar as an array");
  const table = Table.create();
  assign(cell, TABLE | changetype<usize>(table));
  return table;
}

/** Holds operands, and each active function's parameters. It is on the heap, so recursion can go deep. */
@unmanaged
export class Stack {
  private readonly storage: Vector = new Vector();
  /** Just above the last value. */
  top: usize = 0;
  /** The first parameter of the current function. */
  frame: usize = 0;
  /** More values than any function can push without calling `reserve`. */
  margin: i32 = 0;

  get base(): usize {
    return this.storage.address;
  }

  /** Makes room for `count` values beyond the margin, which may move the stack. */
  reserve(count: i32): void {
    const oldBase = this.base;
    this.storage.length = i32(this.top - oldBase) / VALUE_SIZE;
    this.storage.reserve(this.margin + count);
    this.top += this.base - oldBase;
    this.frame += this.base - oldBase;
  }

  push(value: Value): void {
    store<Value>(this.top, value);
    this.top += VALUE_SIZE;
  }

  pop(): Value {
    this.top -= VALUE_SIZE;
    return load<Value>(this.top);
  }

  /** The values stay readable until the next push. */
  popList(count: i32): Arguments {
    this.top -= count * VALUE_SIZE;
    popped.address = this.top;
    popped.length = count;
    return popped;
  }
}

export type Arguments = Vector;

const popped = new Vector();
export const stack = new Stack();

/** A global's slot counts up from 0, and a parameter's down from -1. */
export function cellOf(slot: i32): usize {
  return slot >= 0 ? globals.at(slot) : stack.frame + ~slot * VALUE_SIZE;
}

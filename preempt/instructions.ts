/**
 * The instruction set, as far as it takes to find where each instruction ends. Those that matter only for their
 * length go by their numbers, which are written as in the specification's index: in decimal after a prefix.
 */
import { Op, Refusal } from "../abi/wasm";
import { refuse } from "./host";
import { Reader } from "./reader";

/** What the pass needs to know of an instruction. */
export enum Effect {
  None,
  StartsBlock,
  StartsLoop,
  StartsTry,
  Ends,
  /** Ends a `try`, with a label. */
  Delegates,
  /** br, br_if and br_table. */
  Branches,
  /** Has a label, and is none of those. */
  BranchesOtherwise,
  Returns,
  Calls,
  /** A tail call. */
  CallsLast,
  /** Takes time in proportion to the count on top of the stack. */
  Bulk,
  MeasuresMemory,
  GrowsMemory,
  Waits,
}

export const NOT_PLAIN = -1;

/** In the alignment of a load or a store: the index of a memory comes before the offset. */
export const NAMES_MEMORY = 0x40;

export function isLoadOrStore(opcode: i32): bool {
  return opcode >= 0x28 && opcode <= 0x3e;
}

/** A plain instruction has no effect, and at most a number as its operand. Returns how many it has. */
export function plainOperands(opcode: i32): i32 {
  if (opcode >= 0x20 && opcode <= 0x26) return 1; // variables and tables
  if (opcode >= 0x45 && opcode <= 0xc4) return 0; // arithmetic
  // prettier-ignore
  switch (opcode) {
    case 0x07: case 0x08: return 1; // catch and throw
    case 0x41: case 0x42: case 0xd0: case 0xd2: return 1; // integer constants, and references
    case 0x00: case 0x01: case 0x05: case 0x0a: case 0x19: return 0; // control without a label
    case 0x1a: case 0x1b: case 0xd1: case 0xd3: case 0xd4: return 0; // drop, select, and tests on references
  }
  return NOT_PLAIN;
}

/** Passes over one instruction that is not plain. Refuses one that it does not know, rather than guess its length. */
export function skipInstruction(code: Reader): Effect {
  const opcode = code.byte();
  switch (opcode) {
    case Op.Block:
    case Op.If:
      return skipTypes(code, 1, Effect.StartsBlock);
    case Op.Loop:
      return skipTypes(code, 1, Effect.StartsLoop);
    case Op.Try:
      return skipTypes(code, 1, Effect.StartsTry);
    case Op.TryTable:
      return skipTryTable(code);
    case Op.End:
      return Effect.Ends;
    case Op.Delegate:
      return skipNumbers(code, 1, Effect.Delegates);
    case Op.Br:
    case Op.BrIf:
      return skipNumbers(code, 1, Effect.Branches);
    case Op.BrTable:
      return skipNumbers(code, code.number() + 1, Effect.Branches);
    case Op.Rethrow:
    case Op.BrOnNull:
    case Op.BrOnNonNull:
      return skipNumbers(code, 1, Effect.BranchesOtherwise);
    case Op.Return:
      return Effect.Returns;
    case Op.Call:
    case Op.CallRef:
      return skipNumbers(code, 1, Effect.Calls);
    case Op.CallIndirect:
      return skipNumbers(code, 2, Effect.Calls);
    case Op.ReturnCall:
    case Op.ReturnCallRef:
      return skipNumbers(code, 1, Effect.CallsLast);
    case Op.ReturnCallIndirect:
      return skipNumbers(code, 2, Effect.CallsLast);
    case Op.TypedSelect:
      return skipTypes(code, code.number());
    case Op.MemorySize:
      return skipNumbers(code, 1, Effect.MeasuresMemory);
    case Op.MemoryGrow:
      return skipNumbers(code, 1, Effect.GrowsMemory);
    case Op.F32Const:
      return skipBytes(code, sizeof<f32>());
    case Op.F64Const:
      return skipBytes(code, sizeof<f64>());
    case Op.MiscPrefix:
      return skipMisc(code, code.number());
    case Op.SimdPrefix:
      return skipSimd(code, code.number());
    case Op.AtomicPrefix:
      return skipAtomic(code, code.number());
  }
  if (isLoadOrStore(opcode)) return skipAddress(code);
  refuse(opcode == Op.GcPrefix ? Refusal.GarbageCollection : Refusal.UnknownOpcode, 0, opcode);
  return unreachable();
}

function skipNumbers(code: Reader, count: u32, effect: Effect = Effect.None): Effect {
  for (; count > 0; count--) code.number();
  return effect;
}

function skipAddress(code: Reader, effect: Effect = Effect.None): Effect {
  return skipNumbers(code, code.number() & NAMES_MEMORY ? 2 : 1, effect);
}

function skipTypes(code: Reader, count: u32, effect: Effect = Effect.None): Effect {
  for (; count > 0; count--) code.type();
  return effect;
}

function skipBytes(code: Reader, count: usize): Effect {
  code.skip(count);
  return Effect.None;
}

function skipTryTable(code: Reader): Effect {
  const FIRST_CATCH_ALL = 2;
  code.type();
  for (let count = code.number(); count > 0; count--)
    skipNumbers(code, code.byte() < FIRST_CATCH_ALL ? 2 : 1);
  return Effect.StartsTry;
}

/** Saturating conversions, and bulk memory and table instructions. */
function skipMisc(code: Reader, opcode: u32): Effect {
  // prettier-ignore
  switch (opcode) {
    case 8: case 10: case 12: case 14: return skipNumbers(code, 2, Effect.Bulk); // init and copy
    case 11: case 15: case 17: return skipNumbers(code, 1, Effect.Bulk); // fill, and table.grow
    case 9: case 13: case 16: return skipNumbers(code, 1); // drop, and table.size
  }
  if (opcode > 7) refuse(Refusal.UnknownOpcode, Op.MiscPrefix, opcode);
  return Effect.None;
}

function skipSimd(code: Reader, opcode: u32): Effect {
  const VECTOR_SIZE = 16;
  const LAST_RELAXED_SIMD: u32 = 0x113;
  if (opcode <= 11 || opcode == 92 || opcode == 93) return skipAddress(code); // loads and stores
  if (opcode <= 13) return skipBytes(code, VECTOR_SIZE); // v128.const, and shuffle
  const isLaneInMemory = opcode >= 84 && opcode <= 91;
  if (isLaneInMemory) skipAddress(code);
  if (isLaneInMemory || (opcode >= 21 && opcode <= 34)) return skipBytes(code, 1); // which lane
  if (opcode > LAST_RELAXED_SIMD) refuse(Refusal.UnknownOpcode, Op.SimdPrefix, opcode);
  return Effect.None;
}

function skipAtomic(code: Reader, opcode: u32): Effect {
  if (opcode == 1 || opcode == 2) return skipAddress(code, Effect.Waits);
  if (opcode == 3) return skipBytes(code, 1); // fence
  if (opcode != 0 && (opcode < 16 || opcode > 78)) refuse(Refusal.UnknownOpcode, Op.AtomicPrefix, opcode);
  return skipAddress(code);
}

/** The instruction set, as far as it takes to find where each instruction ends. */
import { LoadError } from "../errors.js";
import type { Reader } from "./binary.js";

export enum Op {
  Unreachable = 0x00,
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Try = 0x06,
  Rethrow = 0x09,
  End = 0x0b,
  Br = 0x0c,
  BrIf = 0x0d,
  BrTable = 0x0e,
  Return = 0x0f,
  Call = 0x10,
  CallIndirect = 0x11,
  ReturnCall = 0x12,
  ReturnCallIndirect = 0x13,
  CallRef = 0x14,
  ReturnCallRef = 0x15,
  Delegate = 0x18,
  Drop = 0x1a,
  Select = 0x1b,
  TypedSelect = 0x1c,
  TryTable = 0x1f,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  GlobalGet = 0x23,
  GlobalSet = 0x24,
  I32Store = 0x36,
  MemorySize = 0x3f,
  MemoryGrow = 0x40,
  I32Const = 0x41,
  F32Const = 0x43,
  F64Const = 0x44,
  I32Eqz = 0x45,
  I32LtS = 0x48,
  I32GtU = 0x4b,
  I32GeS = 0x4e,
  I32Add = 0x6a,
  I32Sub = 0x6b,
  I32And = 0x71,
  I32ShrU = 0x76,
  BrOnNull = 0xd5,
  BrOnNonNull = 0xd6,
  GcPrefix = 0xfb,
  MiscPrefix = 0xfc,
  SimdPrefix = 0xfd,
  AtomicPrefix = 0xfe,
}

/** What the preemption pass needs to know of an instruction. */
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

/** What follows an opcode. The first three are counts of numbers. */
enum Operands {
  Nothing,
  Number,
  TwoNumbers,
  Special,
}

type Range = readonly [first: number, last: number];

// prettier-ignore
const OPERAND_RANGES: readonly [Operands, readonly Range[]][] = [
  // Control without a label; drop and select; arithmetic; tests on references.
  [Operands.Nothing, [[0x00, 0x01], [0x05, 0x05], [0x0a, 0x0b], [0x0f, 0x0f], [0x19, 0x1b], [0x45, 0xc4], [0xd1, 0xd1], [0xd3, 0xd4]]],
  // Exceptions and branches; variables and tables; integer constants; references.
  [Operands.Number, [[0x07, 0x09], [0x0c, 0x0d], [0x18, 0x18], [0x20, 0x26], [0x41, 0x42], [0xd0, 0xd0], [0xd2, 0xd2], [0xd5, 0xd6]]],
  // Loads and stores: an alignment and an offset.
  [Operands.TwoNumbers, [[0x28, 0x3e]]],
];

const OPERANDS = new Uint8Array(256).fill(Operands.Special);
for (const [operands, ranges] of OPERAND_RANGES) {
  for (const [first, last] of ranges) OPERANDS.fill(operands, first, last + 1);
}

/** Of the instructions that are not Special. */
const EFFECTS = Object.assign(new Uint8Array(256), {
  [Op.End]: Effect.Ends,
  [Op.Delegate]: Effect.Delegates,
  [Op.Br]: Effect.Branches,
  [Op.BrIf]: Effect.Branches,
  [Op.Rethrow]: Effect.BranchesOtherwise,
  [Op.BrOnNull]: Effect.BranchesOtherwise,
  [Op.BrOnNonNull]: Effect.BranchesOtherwise,
  [Op.Return]: Effect.Returns,
});

const NOT_PLAIN = 0xff;
/** For an instruction that has no effect and only numbers as its operands: how many. */
const PLAIN_OPERANDS = OPERANDS.map((operands, opcode) =>
  operands === Operands.Special || EFFECTS[opcode] !== Effect.None ? NOT_PLAIN : operands,
);

/** Passes over as many of those as there are. They are most of any program, so this loop is kept bare. */
export function skipPlainInstructions(code: Reader): void {
  const { bytes } = code;
  let at = code.position;
  while (at < bytes.length) {
    let numbers = PLAIN_OPERANDS[bytes[at]];
    if (numbers === NOT_PLAIN) break;
    for (at++; numbers > 0; at++) if (!(bytes[at] >= 0x80)) numbers--;
  }
  code.position = at;
}

/** Passes over one instruction. Throws for one that it does not know, rather than guess its length. */
export function skipInstruction(code: Reader): Effect {
  const opcode = code.byte();
  const operands: Operands = OPERANDS[opcode];
  if (operands === Operands.Special) return skipSpecial(code, opcode);
  if (operands !== Operands.Nothing) code.skipNumber();
  if (operands === Operands.TwoNumbers) code.skipNumber();
  return EFFECTS[opcode];
}

function skipNumbers(code: Reader, count: number, effect = Effect.None): Effect {
  for (; count > 0; count--) code.skipNumber();
  return effect;
}

function skipBytes(code: Reader, count: number): Effect {
  code.take(count);
  return Effect.None;
}

function skipSpecial(code: Reader, opcode: Op): Effect {
  switch (opcode) {
    case Op.Block:
    case Op.If:
    case Op.Try:
    case Op.Loop:
      code.type();
      return opcode === Op.Loop
        ? Effect.StartsLoop
        : opcode === Op.Try
          ? Effect.StartsTry
          : Effect.StartsBlock;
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
    case Op.BrTable:
      return skipNumbers(code, code.number() + 1, Effect.Branches);
    case Op.TypedSelect:
      code.vector(() => code.type());
      return Effect.None;
    case Op.TryTable:
      return skipTryTable(code);
    case Op.MemorySize:
      return skipNumbers(code, 1, Effect.MeasuresMemory);
    case Op.MemoryGrow:
      return skipNumbers(code, 1, Effect.GrowsMemory);
    case Op.F32Const:
      return skipBytes(code, 4);
    case Op.F64Const:
      return skipBytes(code, 8);
    case Op.MiscPrefix:
      return skipMisc(code, code.number());
    case Op.SimdPrefix:
      return skipSimd(code, code.number());
    case Op.AtomicPrefix:
      return skipAtomic(code, code.number());
    case Op.GcPrefix:
      throw garbageCollectionError();
    default:
      throw unknownOpcode(opcode);
  }
}

function skipTryTable(code: Reader): Effect {
  const FIRST_CATCH_ALL = 2;
  code.type();
  code.vector(() => skipNumbers(code, code.byte() < FIRST_CATCH_ALL ? 2 : 1));
  return Effect.StartsTry;
}

/** Saturating conversions, and bulk memory and table instructions. */
function skipMisc(code: Reader, opcode: number): Effect {
  // prettier-ignore
  switch (opcode) {
    case 8: case 10: case 12: case 14: return skipNumbers(code, 2, Effect.Bulk); // init and copy
    case 11: case 15: case 17: return skipNumbers(code, 1, Effect.Bulk); // fill, and table.grow
    case 9: case 13: case 16: return skipNumbers(code, 1); // drop, and table.size
  }
  if (opcode > 7) throw unknownOpcode(Op.MiscPrefix, opcode);
  return Effect.None;
}

function skipSimd(code: Reader, opcode: number): Effect {
  const LAST_RELAXED_SIMD = 0x113;
  if (opcode <= 11 || opcode === 92 || opcode === 93) return skipNumbers(code, 2); // loads and stores
  if (opcode <= 13) return skipBytes(code, 16); // v128.const, and shuffle
  if (opcode >= 21 && opcode <= 34) return skipBytes(code, 1); // one lane
  if (opcode >= 84 && opcode <= 91) return skipNumbers(code, 3); // one lane, in memory
  if (opcode > LAST_RELAXED_SIMD) throw unknownOpcode(Op.SimdPrefix, opcode);
  return Effect.None;
}

function skipAtomic(code: Reader, opcode: number): Effect {
  if (opcode === 1 || opcode === 2) return skipNumbers(code, 2, Effect.Waits);
  if (opcode === 3) return skipBytes(code, 1); // fence
  if (opcode !== 0 && (opcode < 0x10 || opcode > 0x4e)) throw unknownOpcode(Op.AtomicPrefix, opcode);
  return skipNumbers(code, 2);
}

function unknownOpcode(...opcode: number[]): LoadError {
  return new LoadError(
    `the module has an unknown opcode, ${opcode.map((part) => `0x${part.toString(16)}`).join(" ")}`,
  );
}

export function garbageCollectionError(): LoadError {
  return new LoadError("the module uses WebAssembly garbage collection, which is not supported");
}

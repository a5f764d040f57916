/** The codes of the WebAssembly binary format that the loader and its preemption pass have use for. */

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
  I32Load = 0x28,
  I32Load8U = 0x2d,
  I32Store = 0x36,
  MemorySize = 0x3f,
  MemoryGrow = 0x40,
  I32Const = 0x41,
  F32Const = 0x43,
  F64Const = 0x44,
  I32Eqz = 0x45,
  I32Eq = 0x46,
  I32Ne = 0x47,
  I32LtS = 0x48,
  I32GtU = 0x4b,
  I32GeS = 0x4e,
  I32Add = 0x6a,
  I32Sub = 0x6b,
  I32And = 0x71,
  I32Shl = 0x74,
  I32ShrU = 0x76,
  RefNull = 0xd0,
  RefFunc = 0xd2,
  BrOnNull = 0xd5,
  BrOnNonNull = 0xd6,
  GcPrefix = 0xfb,
  MiscPrefix = 0xfc,
  SimdPrefix = 0xfd,
  AtomicPrefix = 0xfe,
}

export enum TypeCode {
  I32 = 0x7f,
  I64 = 0x7e,
  FuncRef = 0x70,
  /** These two are followed by a heap type. */
  Ref = 0x64,
  NullableRef = 0x63,
  Function = 0x60,
  EmptyBlock = 0x40,
}

/** Why the preemption pass gives up on a module. */
export enum Refusal {
  Truncated,
  GarbageCollection,
  UnknownOpcode,
  FunctionTooLarge,
}

/** The longest form of a 32-bit number, in LEB128. */
export const NUMBER_SIZE_MAX = 5;
/** How many bytes the pass can search for at once. */
export const PATTERN_SIZE = 3;
/** The most that engines allow in a function's body. */
export const FUNCTION_SIZE_MAX = 7_654_321;

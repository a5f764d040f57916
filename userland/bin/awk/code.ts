/** The instructions that a program is compiled to. They work on a stack. */

/** After each: what it takes from the stack, and after the arrow, what it leaves. */
export enum Op {
  // `compute` carries out these, which need no system call.
  Load, //          -> the variable or constant in the slot `operand`
  LoadTable, //     -> the array in that slot
  LoadElement, //   subscript -> the element of that array
  Store, //         value [subscript] -> [value]; see `isElement` and `discards`
  Update, //        likewise, but first combines the old value with it by `operator`
  Pop,
  Swap,
  Field, //         index -> $index
  FieldAsNumber,
  FieldCount, //    -> NF
  Add, //           left right -> result
  Subtract,
  Multiply,
  Divide,
  Remainder,
  Power,
  Compare, //       left right -> whether their relation is among those in `operand`
  Concatenate, //   `count` values -> their concatenation
  JoinSubscripts, // `count` values -> the same, with SUBSEP between them
  Contains, //      subscript -> whether the array in the slot `operand` has it
  Delete, //        subscript ->
  Clear,
  Jump, //          goes on at `target`
  JumpIfTrue, //    value ->
  JumpIfFalse,
  JumpIfRelated, // left right ->
  JumpIfNoResult, // status text -> the same, if the status is positive; else jumps, leaving only the status
  JumpIfRecord, //  moves to the next record and jumps, if one has been read already
  JumpIfNoKey, //   jumps if the mark that PushKeys left is on top
  DropKeys, //      the remaining keys, and the mark under them ->
  Call, //          `count` parameters -> once the function at `target` has returned, its result
  Return, //        value ->
  Unwind, //        abandons every active function and loop
  Pure, //          `count` arguments -> the result of the built-in function `operand`

  // `run` carries out these.
  Builtin, //       like Pure
  Match, //         text pattern -> whether it matches
  StoreField, //    value index -> [value]
  StoreFieldCount, // value -> [value]
  PushKeys, //      -> a mark, and the keys of the array in the slot `operand`, the first on top
  Print, //         `count` values [destination] ->; `operand` is a Redirection
  Printf,
  Getline, //       [source] -> status text; `operand` is a Redirection
  NextRecord, //    reads one, or else jumps
  NextFile,
  SetStatus, //     value ->
  BeginEnding, //   halts if the END actions have begun already
  Halt,
}

export enum Redirection {
  None,
  ToFile,
  Appending,
  ToCommand,
  FromFile,
  FromCommand,
}

@unmanaged
export class Instruction {
  op: Op;
  operand: i32;
  count: i32;
  /** The index of the instruction to jump to. */
  target: i32;
  line: i32;
  operator: u8;
  /** For Store and Update: the slot holds an array, and a subscript is on the stack. */
  isElement: bool;
  /** For any assignment: its value is not wanted. */
  discards: bool;
}

export const INSTRUCTION_SIZE = 24;

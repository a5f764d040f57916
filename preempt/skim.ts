/**
 * Passing quickly over the instructions that the pass has no use for, which are most of any program.
 *
 * A loop that looked at each opcode would mispredict a branch for most of them. So this is a finite automaton,
 * which does the same for every byte. Its table has one word for each byte, with a field for each state
 * that holds the next state. A state is named by the position of its field, so a step is a shift.
 */
import { Op } from "../abi/wasm";
import { isLoadOrStore, NAMES_MEMORY, plainOperands } from "./instructions";
import { MORE_BYTES, Reader, startsLongType } from "./reader";

// What the next byte is part of. An instruction with two numbers passes through FIRST_NUMBER, and then LAST_NUMBER.
const OPCODE = 0;
const LAST_NUMBER = 5;
const FIRST_NUMBER = 10;
const BLOCK_TYPE = 15;
const ALIGNMENT = 20;
// No step is taken from these two, so they need no field.
/** The last byte was the opcode of an instruction to stop at. */
const STOPPED = 25;
/** The last byte was an operand in a rare form, and the one before it the opcode. */
const STOPPED_LATE = 30;
const STATE_MASK = 31;

/** What to pass over. Each takes in those before it. */
export enum Past {
  PlainInstructions,
  Blocks,
  Calls,
}

const TABLES = [tableFor(Past.PlainInstructions), tableFor(Past.Blocks), tableFor(Past.Calls)];

function tableFor(past: Past): StaticArray<i32> {
  const table = new StaticArray<i32>(256);
  for (let byte = 0; byte < table.length; byte++) {
    const continues = byte >= MORE_BYTES;
    table[byte] =
      (afterOpcode(byte, past) << OPCODE) |
      ((continues ? LAST_NUMBER : OPCODE) << LAST_NUMBER) |
      ((continues ? FIRST_NUMBER : LAST_NUMBER) << FIRST_NUMBER) |
      ((startsLongType(byte) ? STOPPED_LATE : OPCODE) << BLOCK_TYPE) |
      ((byte >= NAMES_MEMORY ? STOPPED_LATE : LAST_NUMBER) << ALIGNMENT);
  }
  return table;
}

function afterOpcode(opcode: i32, past: Past): i32 {
  if (isLoadOrStore(opcode)) return ALIGNMENT;
  let numbers = plainOperands(opcode);
  if (past >= Past.Blocks) {
    if (opcode == Op.Block || opcode == Op.If) return BLOCK_TYPE;
    if (opcode == Op.End) numbers = 0;
    if (opcode == Op.Br || opcode == Op.BrIf) numbers = 1;
  }
  if (past >= Past.Calls) {
    if (opcode == Op.Call) numbers = 1;
    if (opcode == Op.CallIndirect) numbers = 2;
  }
  return numbers == 0 ? OPCODE : numbers == 1 ? LAST_NUMBER : numbers == 2 ? FIRST_NUMBER : STOPPED;
}

/** Moves on to the next instruction that is not to be passed over. Returns false if the code ends first. */
export function skim(code: Reader, past: Past): bool {
  const table = TABLES[past];
  const end = code.end;
  let at = code.position;
  let state = OPCODE;
  while (at < end && state < STOPPED) state = (unchecked(table[load<u8>(at++)]) >> state) & STATE_MASK;
  code.position = at - (state == STOPPED_LATE ? 2 : 1);
  return state >= STOPPED;
}

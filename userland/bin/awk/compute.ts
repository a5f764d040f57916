/** The inner half of the interpreter: the instructions that only compute. See fault.ts for why it is apart. */
import { callPure } from "./builtins";
import { Instruction, INSTRUCTION_SIZE, Op } from "./code";
import { fault, mustPause, setMustPause } from "./fault";
import { Vector } from "./heap";
import { takeBufferedRecord } from "./input";
import { field, fieldAsNumber, fieldCount, joined } from "./record";
import { ABSENT } from "./table";
import {
  assign,
  isNumber,
  isTrue,
  number,
  relation,
  release,
  retain,
  stringValue,
  toNumber,
  toText,
  UNSET,
  Value,
  VALUE_SIZE,
} from "./value";
import { cellOf, special, Special, stack, tableIn } from "./variables";

/** How deeply awk's functions may call each other. */
const CALL_DEPTH_MAX = 200_000;
/** `compute` returns after this many jumps and calls, so that an endless loop can be interrupted. */
const JUMPS_PER_TURN = 64;

/** The address of the first instruction, and of the next to be carried out. */
let code: usize = 0;
let resumption: usize = 0;
/** For each active function: the Call instruction, and in the upper half, the caller's frame as an offset. */
const calls = new Vector();

export function loadCode(address: usize): void {
  code = resumption = address;
}

export function jumpTo(target: i32): void {
  resumption = code + target * INSTRUCTION_SIZE;
}

/** Carries out instructions until it must pause, or meets one that it leaves to its caller. Returns the last. */
export function compute(): Instruction {
  let next = resumption;
  let jumpsLeft = JUMPS_PER_TURN;
  let instruction: Instruction;
  setMustPause(false);
  do {
    instruction = changetype<Instruction>(next);
    next += INSTRUCTION_SIZE;
    if (!inline.always(step(instruction))) continue;
    next = instruction.op == Op.Return ? leave() : code + instruction.target * INSTRUCTION_SIZE;
    if (--jumpsLeft == 0) break;
  } while (!mustPause);
  resumption = next;
  return instruction;
}

function popNumber(): f64 {
  return inline.always(toNumber(stack.pop()));
}

/** Returns whether to jump. */
function step(instruction: Instruction): bool {
  // prettier-ignore
  switch (instruction.op) {
    case Op.Load: stack.push(load<Value>(cellOf(instruction.operand))); break;
    case Op.LoadTable: {
      tableIn(cellOf(instruction.operand));
      stack.push(load<Value>(cellOf(instruction.operand)));
      break;
    }
    case Op.LoadElement: stack.push(load<Value>(elementCell(instruction))); break;
    case Op.Store:
    case Op.Update: {
      const cell = instruction.isElement ? elementCell(instruction) : cellOf(instruction.operand);
      let value = stack.pop();
      if (instruction.op == Op.Update) value = number(calculate(instruction.operator, toNumber(load<Value>(cell)), toNumber(value)));
      if (isNumber(value) && isNumber(load<Value>(cell))) store<Value>(cell, value);
      else assign(cell, value);
      if (!instruction.discards) stack.push(value);
      break;
    }
    case Op.Pop: stack.pop(); break;
    case Op.Swap: swap(); break;
    case Op.Field: stack.push(field(stack.pop())); break;
    case Op.FieldAsNumber: stack.push(number(fieldAsNumber(stack.pop()))); break;
    case Op.FieldCount: stack.push(number(fieldCount())); break;
    case Op.Add:
    case Op.Subtract:
    case Op.Multiply:
    case Op.Divide:
    case Op.Remainder:
    case Op.Power: {
      const right = popNumber();
      stack.push(number(calculate(instruction.op, popNumber(), right)));
      break;
    }
    case Op.Compare: stack.push(number(f64(areRelated(instruction.operand)))); break;
    case Op.Concatenate: stack.push(stringValue(joined(stack.popList(instruction.count), null))); break;
    case Op.JoinSubscripts: {
      stack.push(stringValue(joined(stack.popList(instruction.count), toText(special(Special.SUBSEP)))));
      break;
    }
    case Op.Contains: stack.push(number(f64(tableIn(cellOf(instruction.operand)).find(stack.pop()) != ABSENT))); break;
    case Op.Delete: tableIn(cellOf(instruction.operand)).remove(stack.pop()); break;
    case Op.Clear: tableIn(cellOf(instruction.operand)).clear(); break;
    case Op.Jump: return true;
    case Op.JumpIfTrue: return isTrue(stack.pop());
    case Op.JumpIfFalse: return !isTrue(stack.pop());
    case Op.JumpIfRelated: return areRelated(instruction.operand);
    case Op.JumpIfNoResult: {
      if (load<f64>(stack.top - 2 * VALUE_SIZE) > 0) break;
      stack.pop();
      return true;
    }
    case Op.JumpIfRecord: return takeBufferedRecord();
    case Op.JumpIfNoKey: return load<Value>(stack.top - VALUE_SIZE) == UNSET;
    case Op.DropKeys: while (stack.pop() != UNSET); break;
    case Op.Call: return enter(instruction);
    case Op.Return: return true;
    case Op.Unwind: unwind(); break;
    case Op.Pure: stack.push(callPure(instruction.operand, stack.popList(instruction.count))); break;
    default: setMustPause(true);
  }
  return false;
}

function elementCell(instruction: Instruction): usize {
  return tableIn(cellOf(instruction.operand)).cell(stack.pop());
}

function swap(): void {
  const upper = stack.pop();
  const lower = stack.pop();
  stack.push(upper);
  stack.push(lower);
}

function areRelated(relations: i32): bool {
  const right = stack.pop();
  return (relation(stack.pop(), right) & relations) != 0;
}

function calculate(op: Op, left: f64, right: f64): f64 {
  return op == Op.Add
    ? left + right
    : op == Op.Subtract
      ? left - right
      : op == Op.Multiply
        ? left * right
        : divideOrRaise(op, left, right);
}

function divideOrRaise(op: Op, left: f64, right: f64): f64 {
  if (op == Op.Power) return Math.pow(left, right);
  if (right == 0) fault("division by zero");
  if (op == Op.Divide) return left / right;
  const areIntegers =
    left > 0 && right > 0 && f64(i64(left)) == left && f64(i64(right)) == right && left < f64(i64.MAX_VALUE);
  return areIntegers ? f64(i64(left) % i64(right)) : left % right;
}

/** The arguments on the stack become the function's variables, and so from now on they are counted. */
function enter(call: Instruction): bool {
  if (calls.length == CALL_DEPTH_MAX) {
    fault(`function calls nested more than ${CALL_DEPTH_MAX} deep`);
    return false;
  }
  stack.reserve(0);
  calls.push(u64(changetype<usize>(call)) | (u64(stack.frame - stack.base) << 32));
  stack.frame = stack.top - call.count * VALUE_SIZE;
  for (let at = stack.frame; at < stack.top; at += VALUE_SIZE) retain(load<Value>(at));
  return true;
}

/** Ends the current function, whose result is on the stack. Returns where its caller goes on. */
function leave(): usize {
  const link = calls.pop();
  const result = stack.pop();
  for (let i = changetype<Instruction>(usize(link)).count - 1; i >= 0; i--) release(load<Value>(cellOf(~i)));
  stack.top = stack.frame;
  stack.frame = stack.base + usize(link >> 32);
  stack.push(result);
  return usize(link) + INSTRUCTION_SIZE;
}

function unwind(): void {
  while (calls.length > 0) {
    stack.push(UNSET);
    leave();
  }
  stack.top = stack.base;
}

/** The outer half of the interpreter: whatever can make a system call. */
import { Errno } from "../../../abi/errno";
import { failureStatus } from "../../lib/libc/crt/exit";
import { stdout } from "../../lib/libc/stdio/output";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { yieldPoint } from "../../lib/libc/sys/sched";
import { callBuiltin } from "./builtins";
import { Instruction, INSTRUCTION_SIZE, Op, Redirection } from "./code";
import { compute, jumpTo, loadCode } from "./compute";
import { hasFault, reportFault } from "./fault";
import { isSweepDue, sweep } from "./heap";
import { MainInput } from "./input";
import { toRegex } from "./patterns";
import { sprintf } from "./printf";
import { Reader } from "./reader";
import { joined, record, setField, setFieldCount, setRecord } from "./record";
import { Streams } from "./streams";
import { sortedValues } from "./strings";
import { Table } from "./table";
import { Text } from "./text";
import {
  formatted,
  inputValue,
  isNumber,
  isText,
  number,
  stringValue,
  toNumber,
  toText,
  UNSET,
  Value,
} from "./value";
import { Arguments, cellOf, special, Special, stack, tableIn } from "./variables";

const STATUS_MASK = 0xff;

enum Phase {
  Reading,
  Ending,
  Halted,
}

export class Interpreter {
  private phase: Phase = Phase.Reading;
  private status: i32 = 0;
  private readonly streams: Streams = new Streams();

  constructor(private readonly input: MainInput) {}

  /** Returns the exit status. */
  run(code: ByteBuffer): i32 {
    loadCode(code.address);
    stack.margin = code.length / INSTRUCTION_SIZE;
    stack.reserve(0);
    while (this.phase != Phase.Halted) {
      const instruction = compute();
      if (instruction.op >= Op.Builtin) this.perform(instruction);
      if (hasFault) {
        this.streams.flushAll();
        reportFault(instruction.line);
      }
      if (isSweepDue()) sweep(stack.base, stack.top);
      yieldPoint();
    }
    this.streams.closeAll();
    return this.input.finish() ? this.status : max(this.status, failureStatus);
  }

  private perform(instruction: Instruction): void {
    // prettier-ignore
    switch (instruction.op) {
      case Op.NextRecord: {
        const text = this.input.next();
        if (text) setRecord(inputValue(text));
        else jumpTo(instruction.target);
        break;
      }
      case Op.Match: {
        const regex = toRegex(stack.pop());
        const text = toText(stack.pop());
        stack.push(number(f64(regex.test(text.address, text.length))));
        break;
      }
      case Op.StoreField:
      case Op.StoreFieldCount: {
        const index = instruction.op == Op.StoreField ? stack.pop() : UNSET;
        const value = stack.pop();
        if (instruction.op == Op.StoreField) setField(index, value);
        else setFieldCount(value);
        if (!instruction.discards) stack.push(value);
        break;
      }
      case Op.Builtin: callBuiltin(instruction.operand, stack.popList(instruction.count), this.streams); break;
      case Op.PushKeys: pushKeys(tableIn(cellOf(instruction.operand))); break;
      case Op.Print:
      case Op.Printf: this.print(instruction); break;
      case Op.Getline: this.getline(instruction.operand); break;
      case Op.NextFile: this.input.closeFile(); break;
      case Op.SetStatus: this.status = i32(toNumber(stack.pop())) & STATUS_MASK; break;
      case Op.BeginEnding: this.phase = this.phase == Phase.Reading ? Phase.Ending : Phase.Halted; break;
      case Op.Halt: this.phase = Phase.Halted; break;
    }
  }

  private print(instruction: Instruction): void {
    const destination = instruction.operand == Redirection.None ? UNSET : stack.pop();
    const args = stack.popList(instruction.count);
    const text = instruction.op == Op.Printf ? sprintf(args) : printed(args);
    if (hasFault) return;
    if (instruction.operand == Redirection.None) stdout.write(text.address, text.length);
    else this.streams.write(instruction.operand, destination, text);
  }

  private getline(source: Redirection): void {
    const reader: Reader | null =
      source == Redirection.None ? null : this.streams.reader(source, stack.pop());
    const text = source == Redirection.None ? this.input.next() : reader ? reader.next() : null;
    const hasFailed = source != Redirection.None && (!reader || reader.input.error != Errno.OK);
    stack.push(number(text ? 1 : hasFailed ? -1 : 0));
    stack.push(text ? inputValue(text) : UNSET);
  }
}

/** What print writes. */
function printed(args: Arguments): Text {
  for (let i = 0; i < args.length; i++) {
    if (!isText(args.get(i))) store<Value>(args.at(i), stringValue(formatted(args.get(i), Special.OFMT)));
  }
  if (args.length == 0) {
    stack.push(record());
    args = stack.popList(1);
  }
  return joined(args, toText(special(Special.OFS)), toText(special(Special.ORS)));
}

/** Keys come in the order of insertion, unless all are natural numbers: those come in ascending order. */
function pushKeys(table: Table): void {
  stack.reserve(table.count);
  stack.push(UNSET);
  let areNumbers = true;
  let areSorted = true;
  for (let i = table.used - 1, later = UNSET; i >= 0; i--) {
    const key = table.keyAt(i);
    if (key == UNSET) continue;
    areNumbers = areNumbers && isNumber(key);
    areSorted = areSorted && key < later;
    stack.push((later = key));
  }
  if (!areNumbers || areSorted) return;
  const keys = sortedValues(stack.popList(table.count));
  for (let i = keys.length - 1; i >= 0; i--) stack.push(keys[i]);
}

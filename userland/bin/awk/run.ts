/** The outer half of the interpreter: whatever can make a system call. */
import { Errno } from "../../../abi/errno";
import { ByteBuffer } from "../../libc/bytes";
import { failureStatus } from "../../libc/exit";
import { yieldPoint } from "../../libc/sched";
import { callBuiltin } from "./builtins";
import { Instruction, INSTRUCTION_SIZE, Op, Redirection } from "./code";
import { compute, jumpTo, loadCode } from "./compute";
import { dieAt, faultMessage } from "./fault";
import { isSweepDue, sweep } from "./heap";
import { MainInput } from "./input";
import { toRegex } from "./patterns";
import { putFormatted } from "./printf";
import { Reader } from "./reader";
import { record, setField, setFieldCount, setRecord } from "./record";
import { Streams } from "./streams";
import { sortedValues } from "./strings";
import { Table } from "./table";
import { copyBytes, Text } from "./text";
import { asText, formatted, inputValue, isNumber, isText, number, toNumber, toText, UNSET } from "./value";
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
  /** What one print statement writes. */
  private readonly line: ByteBuffer = new ByteBuffer();

  constructor(private readonly input: MainInput) {}

  /** Returns the exit status. */
  run(code: ByteBuffer): i32 {
    loadCode(code.address);
    stack.margin = code.length / INSTRUCTION_SIZE;
    stack.reserve(0);
    while (this.phase != Phase.Halted) {
      const instruction = compute();
      if (instruction.op >= Op.Builtin) this.perform(instruction);
      if (faultMessage !== null) dieAt(instruction.line, faultMessage!);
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
    const line = this.line.clear();
    if (instruction.op == Op.Printf) putFormatted(line, args);
    else putList(line, args);
    if (faultMessage === null) this.streams.write(instruction.operand, destination, line);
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

function putList(out: ByteBuffer, args: Arguments): void {
  if (args.length == 0) putText(out, toText(record()));
  for (let i = 0; i < args.length; i++) {
    const value = args.get(i);
    if (i > 0) putText(out, toText(special(Special.OFS)));
    putText(out, isText(value) ? asText(value) : formatted(value, Special.OFMT));
  }
  putText(out, toText(special(Special.ORS)));
}

function putText(out: ByteBuffer, text: Text): void {
  copyBytes(out.reserve(text.length), text.address, text.length);
  out.length += text.length;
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

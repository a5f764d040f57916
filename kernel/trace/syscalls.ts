/**
 * Decoding a system call for a trace. Its entry point hands over its line of abi/syscalls.master and
 * its raw arguments. What the call is given is decoded as it starts, and what it gives back as it ends.
 */
import { Errno } from "../../abi/errno";
import { AT_FDCWD, IovecField } from "../../abi/fcntl";
import { STATUS_CODE_SHIFT, STATUS_CONTINUED, STATUS_SIGNAL_MASK, STATUS_STOPPED } from "../../abi/process";
import { StatField } from "../../abi/stat";
import { Layer } from "../../abi/trace";
import { FilestatField } from "../../abi/wasi";
import { findByte } from "../base/bytes";
import { showNamed, showSignal } from "../base/generated/names";
import { copyin, isUserRange } from "../base/io/usermem";
import { TRACE_DATA_MAX, TRACE_DIRENTS_MAX, TRACE_PATH_MAX } from "../base/limits";
import { noteSyscall } from "../base/sched/pause";
import { Thread, ThreadState } from "../base/sched/thread";
import { blankRecord } from "../base/stack";
import { event, innermost, Trace, TraceEvent } from "../base/trace/points";
import { hex, octal, quote } from "../base/trace/show";
import { traceAs } from "../base/trace/tracer";

/** One parameter of the call in progress. */
export class Parameter {
  readonly value: i64;

  constructor(
    readonly name: string,
    readonly type: string,
    /** Where it is among the raw arguments, each of which is an i64. */
    private readonly place: usize,
  ) {
    this.value = load<i64>(place);
  }

  get address(): usize {
    return usize(this.value);
  }

  /** The argument after it, which is a length or a count. */
  get extent(): u32 {
    return load<u32>(this.place + sizeof<i64>());
  }

  get isBuffer(): bool {
    return this.type == "buffer" || this.type == "dirents";
  }

  get hasLength(): bool {
    return this.isBuffer || this.type == "bytes" || this.type == "path" || this.type == "strings";
  }
}

/** `signature` is like "read fd:fd buffer:buffer moved:*u32". Returns what traceSyscallEnd will need. */
export function traceSyscall(thread: Thread, signature: string, rawArguments: usize): Parameter[] | null {
  const words = signature.split(" ");
  // The host starts a command with an execve, which is as good as the program's own.
  const byHost = !thread.inProgram && words[0] != "execve";
  if (!byHost) noteSyscall();
  traceAs(thread.proc, byHost, words[0]);
  if (!Trace.enter(Layer.Syscall, words[0])) return null;

  const parameters = new Array<Parameter>();
  for (let i = 1, place = rawArguments; i < words.length; i++) {
    const colon = words[i].indexOf(":");
    const parameter = new Parameter(words[i].substring(0, colon), words[i].substring(colon + 1), place);
    parameters.push(parameter);
    place += (parameter.hasLength ? 2 : 1) * sizeof<i64>();
    if (parameter.isBuffer) event.number("size", parameter.extent);
    else if (parameter.type != "iovecs" && !parameter.type.startsWith("*"))
      event.arg(parameter.name, showInput(parameter));
  }
  return parameters;
}

export function traceSyscallEnd(thread: Thread, error: Errno, parameters: Parameter[] | null): void {
  if (!Trace.wants(Layer.Syscall)) return;
  if (error == Errno.OK) Trace.leaveWith(parameters ? addOutputs(innermost!, parameters) : null);
  else if (error == Errno.Gone) Trace.leaveWith(thread.state == ThreadState.Dead ? null : "0");
  else if (error == Errno.WouldSleep && thread.state == ThreadState.Runnable) Trace.leaveWith("yields");
  else Trace.leave(Layer.Syscall, error);
}

function showInput(parameter: Parameter): string {
  const type = parameter.type;
  const value = parameter.value;
  if (type == "bytes") return excerpt(parameter.address, parameter.extent, TRACE_DATA_MAX);
  if (type == "path") return excerpt(parameter.address, parameter.extent, TRACE_PATH_MAX);
  if (type == "strings") return showStrings(parameter.address, parameter.extent);
  if (type == "address" || type == "bits") return hex(u32(value));
  if (type == "rights") return hex(value);
  if (type == "mode") return octal(i32(value));
  if (type == "fd" && value == AT_FDCWD) return "AT_FDCWD";
  return showNamed(type, value);
}

/** Adds what a successful call has stored, and returns the last number of it as the call's result. */
function addOutputs(call: TraceEvent, parameters: Parameter[]): string {
  let result = parameters.length - 1;
  if (result >= 0 && parameters[result].type != "*u32" && parameters[result].type != "*u64") result = -1;
  const count = result >= 0 ? load<u32>(peek(parameters[result].address, sizeof<u32>())) : 0;

  for (let i = 0; i < parameters.length; i++) {
    const parameter = parameters[i];
    if (parameter.type == "dirents") {
      call.dirents = parameter.address;
      call.direntsLength = min<u32>(count, TRACE_DIRENTS_MAX);
    } else if (parameter.type == "buffer") {
      call.arg(
        parameter.name,
        excerpt(parameter.address, result >= 0 ? count : parameter.extent, TRACE_DATA_MAX),
      );
    } else if (parameter.type == "iovecs") {
      call.arg(parameter.name, showIovecs(parameter.address, parameter.extent, count));
    } else if (parameter.type.startsWith("*") && i != result) {
      // A waitpid that has found no child has stored no status.
      if (parameter.type != "*status" || count != 0) call.arg(parameter.name, showStored(parameter));
    }
  }
  return result >= 0 ? showStored(parameters[result]) : "0";
}

function showStored(parameter: Parameter): string {
  const type = parameter.type;
  const address = parameter.address;
  if (type == "*u32") return load<i32>(peek(address, sizeof<i32>())).toString();
  if (type == "*u64") return load<i64>(peek(address, sizeof<i64>())).toString();
  if (type == "*bits") return hex(load<u32>(peek(address, sizeof<u32>())));
  if (type == "*signal") return showSignal(load<i32>(peek(address, sizeof<i32>())));
  if (type == "*status") return showStatus(load<i32>(peek(address, sizeof<i32>())));
  if (type == "*fds")
    return `[${load<i32>(peek(address, sizeof<i32>()))}, ${load<i32>(peek(address + sizeof<i32>(), sizeof<i32>()))}]`;
  if (type == "*stat") {
    const stat = peek(address, StatField.SIZEOF);
    return `{mode=${octal(load<i32>(stat + StatField.Mode))}, size=${load<i64>(stat + StatField.Size)}}`;
  }
  if (type == "*filestat")
    return `{size=${load<i64>(peek(address, FilestatField.SIZEOF) + FilestatField.Size)}}`;
  return "{...}";
}

function showStatus(status: i32): string {
  const signal = status & STATUS_SIGNAL_MASK;
  if (status == STATUS_CONTINUED) return "continued";
  if (signal == STATUS_STOPPED) return "stopped by " + showSignal(status >> STATUS_CODE_SHIFT);
  return signal ? "killed by " + showSignal(signal) : "exited " + (status >> STATUS_CODE_SHIFT).toString();
}

/** Copies a little of the process's memory, and returns where to. A bad address gives zeros. */
function peek(address: usize, length: i32): usize {
  const copy = blankRecord(length);
  copyin(address, copy, length);
  return copy;
}

function excerpt(address: usize, length: u32, limit: u32): string {
  if (!isUserRange(address, length)) return hex(address);
  const shown = min(length, limit);
  return quote(peek(address, shown), shown) + (shown < length ? "..." : "");
}

/** The buffers of the `count` iovecs, as far as the `moved` bytes reach. */
function showIovecs(iovecs: usize, count: u32, moved: u32): string {
  const BUFFERS_SHOWN = 4;
  const parts = new Array<string>();
  for (let i: u32 = 0; i < count && moved > 0 && parts.length < BUFFERS_SHOWN; i++) {
    const iovec = peek(iovecs + i * IovecField.SIZEOF, IovecField.SIZEOF);
    const length = min(moved, load<u32>(iovec + IovecField.Length));
    if (length > 0) parts.push(excerpt(load<u32>(iovec + IovecField.Base), length, TRACE_DATA_MAX));
    moved -= length;
  }
  if (moved > 0) parts.push("...");
  return `[${parts.join(", ")}]`;
}

/** NUL-terminated strings, end to end. */
function showStrings(address: usize, length: u32): string {
  if (!isUserRange(address, length)) return hex(address);
  const shown = min<u32>(length, TRACE_PATH_MAX);
  const start = peek(address, shown);
  const end = start + shown;
  const parts = new Array<string>();
  for (let at = start; at < end;) {
    const size = findByte(at, i32(end - at), 0);
    parts.push(quote(at, size));
    at += size + 1;
  }
  if (shown < length) parts.push("...");
  return `[${parts.join(", ")}]`;
}

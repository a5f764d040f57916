/** The files and commands that a program has opened, each known by the string that opened it. */
import { strerror } from "../../../abi/errno";
import { O_APPEND, O_CLOEXEC, O_CREAT, O_RDONLY, O_TRUNC, O_WRONLY, STDERR_FILENO } from "../../../abi/fcntl";
import { errno, FAILED } from "../../lib/libc/crt/errno";
import { quoted } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { Output, stdout } from "../../lib/libc/stdio/output";
import { popen } from "../../lib/libc/stdio/popen";
import { close, open } from "../../lib/libc/sys/files";
import { SHELL_PATH, spawn, waitFor, waitStatus, WIFSIGNALED, WTERMSIG } from "../../lib/libc/sys/process";
import { Redirection } from "./code";
import { fault } from "./fault";
import { standardInput } from "./input";
import { Reader } from "./reader";
import { ABSENT } from "./table";
import { Text } from "./text";
import { number, toNumber, toString, UNSET, Value } from "./value";
import { tableIn } from "./variables";

/** Plus the signal's number, for a command that a signal ended. */
const SIGNAL_STATUS_BASE = 256;
const NO_PROCESS = 0;

class Stream {
  reader: Reader | null = null;
  output: Output | null = null;
  /** FAILED if the descriptor is a standard one, which is never closed. */
  fd: i32 = FAILED;
  pid: i32 = NO_PROCESS;

  /** Returns the command's status, or for a file, 0 or FAILED. */
  close(): i32 {
    if (this.output) this.output!.flush();
    if (this.reader && this.fd != FAILED) this.reader!.finish();
    const result = this.fd == FAILED ? 0 : close(this.fd);
    return this.pid == NO_PROCESS ? result : statusOf(this.pid);
  }
}

/** The cells of two arrays, which map the names of inputs and of outputs to indexes in `Streams.all`. */
const INPUTS = memory.data<u64>([UNSET]);
const OUTPUTS = memory.data<u64>([UNSET]);

export class Streams {
  private readonly all: Array<Stream | null> = [];

  write(how: Redirection, name: Value, text: Text): void {
    const stream = this.obtain(OUTPUTS, how, name);
    if (!stream) return fault(`cannot write to ${quoted(toString(name))}: ${strerror(errno)}`);
    const output = stream.output!;
    if (output.fd == STDERR_FILENO) stdout.flush();
    output.write(text.address, text.length);
    if (output.fd == STDERR_FILENO) output.flush();
  }

  /** Null if it cannot be opened. */
  reader(how: Redirection, name: Value): Reader | null {
    const stream = this.obtain(INPUTS, how, name);
    return stream ? stream.reader : null;
  }

  /** FAILED if nothing of that name is open. */
  close(name: Value): i32 {
    const result = this.closeIn(OUTPUTS, name, FAILED);
    return this.closeIn(INPUTS, name, result);
  }

  closeAll(): void {
    for (let i = this.all.length - 1; i >= 0; i--) if (this.all[i]) this.all[i]!.close();
  }

  flush(name: Value): i32 {
    const index = indexIn(OUTPUTS, name);
    if (index != FAILED) this.all[index]!.output!.flush();
    else if (["", "/dev/stdout", "/dev/stderr"].includes(toString(name))) this.flushAll();
    else return FAILED;
    return 0;
  }

  flushAll(): void {
    stdout.flush();
    for (let i = 0; i < this.all.length; i++) {
      const stream = this.all[i];
      if (stream && stream.output) stream.output!.flush();
    }
  }

  system(command: string): i32 {
    this.flushAll();
    const pid = spawn([SHELL_PATH, "-c", command]);
    return pid == FAILED ? FAILED : statusOf(pid);
  }

  private closeIn(names: usize, name: Value, fallback: i32): i32 {
    const index = indexIn(names, name);
    if (index == FAILED) return fallback;
    const stream = this.all[index]!;
    this.all[index] = null;
    tableIn(names).remove(name);
    if (stream.pid != NO_PROCESS) stdout.flush();
    return stream.close();
  }

  private obtain(names: usize, how: Redirection, name: Value): Stream | null {
    let index = indexIn(names, name);
    if (index != FAILED) return this.all[index];
    const isCommand = how == Redirection.ToCommand || how == Redirection.FromCommand;
    const stream = isCommand ? this.openCommand(how, toString(name)) : openFile(how, toString(name));
    if (!stream) return null;
    for (index = 0; index < this.all.length && this.all[index];) index++;
    this.all[index] = stream;
    store<Value>(tableIn(names).cell(name), number(index));
    return stream;
  }

  private openCommand(how: Redirection, command: string): Stream | null {
    this.flushAll();
    const child = popen([SHELL_PATH, "-c", command], how == Redirection.ToCommand);
    if (!child) return null;
    const stream = streamOn(child.fd, how == Redirection.FromCommand, command);
    stream.pid = child.pid;
    return stream;
  }
}

function indexIn(names: usize, name: Value): i32 {
  const cell = tableIn(names).find(name);
  return cell == ABSENT ? FAILED : i32(toNumber(load<Value>(cell)));
}

function statusOf(pid: i32): i32 {
  const status = waitFor(pid);
  return status != FAILED && WIFSIGNALED(waitStatus) ? SIGNAL_STATUS_BASE + WTERMSIG(waitStatus) : status;
}

function streamOn(fd: i32, isInput: bool, name: string): Stream {
  const stream = new Stream();
  stream.fd = fd;
  if (isInput) stream.reader = new Reader(new Input(fd, name));
  else stream.output = new Output(fd);
  return stream;
}

function openFile(how: Redirection, path: string): Stream | null {
  const isInput = how == Redirection.FromFile;
  const standard = new Stream();
  if (path == "-" || path == (isInput ? "/dev/stdin" : "/dev/stdout")) {
    if (isInput) standard.reader = standardInput();
    else standard.output = stdout;
  } else if (path == "/dev/stderr" && !isInput) standard.output = new Output(STDERR_FILENO);
  if (standard.reader || standard.output) return standard;

  const flags = isInput ? O_RDONLY : O_WRONLY | O_CREAT | (how == Redirection.Appending ? O_APPEND : O_TRUNC);
  const fd = open(path, flags | O_CLOEXEC);
  return fd == FAILED ? null : streamOn(fd, isInput, path);
}

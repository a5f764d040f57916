/** Gives a TestProcess a memory that lasts from one call to the next, as a program has. */
import { Errno } from "#dist/abi/errno.js";
import { MemoryView } from "#dist/host/base/memory.js";
import { TestProcess } from "./process";

export class Memory {
  constructor(p, size = 1 << 16) {
    this.p = p;
    this.bytes = Buffer.alloc(size);
    this.view = new MemoryView(this.bytes);
  }

  /** Each call gets a new time slice, so that it is not preempted. */
  call(name, ...args) {
    const { kernel } = this.p.calls;
    let result;
    do {
      kernel.exports.schedule();
      result = kernel.enter(this.p.pid, this.view, true)[name](...args);
    } while (result === Errno.WouldSleep && kernel.exports.slowfs_answer?.());
    if (result > Errno.OK)
      throw Object.assign(new Error(`${name}: ${Errno[result]}`), { code: Errno[result] });
    return this;
  }

  put(address, text) {
    this.bytes.write(text, address, "latin1");
    return this;
  }

  text = (address, length) => this.bytes.toString("latin1", address, address + length);
  mmap = (address, length, protection, flags, fd, offset = 0) =>
    this.call("mmap", address, length, protection, flags, fd, BigInt(offset));
  msync = (address, length, flags = 0) => this.call("msync", address, length, flags);
  munmap = (address, length) => this.call("munmap", address, length);
  exit = () => this.call("proc_exit", 0);

  fork() {
    const RESULT = this.bytes.length - 4;
    let process;
    const idle = { run() {}, abandon() {}, fork: (child) => ((process = child), idle) };
    this.p.process.become(idle);
    this.call("fork", RESULT);
    const child = new Memory(new TestProcess(undefined, undefined, process), this.bytes.length);
    this.bytes.copy(child.bytes);
    this.call("fork", RESULT);
    return child.call("fork", RESULT);
  }
}

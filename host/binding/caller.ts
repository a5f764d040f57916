/**
 * How the host makes a system call for a process: where its arguments go, and what becomes of its result.
 *
 * Pointers point into the kernel's scratch memory, which all callers share:
 *
 *     | what the call stores | its other arguments ... |
 *     RESULT                 ARGUMENTS
 *
 * Others use it while a call sleeps. So the arguments are laid out afresh for each attempt, and
 * the results are read before the routine yields again.
 */
import { Errno } from "../../abi/errno.js";
import { StatField } from "../../abi/stat.js";
import { toBytes, toText } from "../base/bytes.js";
import { SystemError } from "../base/errors.js";
import type { Kernel, KernelExports } from "./kernel.js";
import { blocking, type Routine } from "./routine.js";

export const RESULT = 0;
export const ARGUMENTS = StatField.SIZEOF;

const SHORT_ASCII = /^[ -~]{0,200}$/;

export type Path = string | Uint8Array;

/** Lays out a call's arguments, and makes it. */
type Attempt = (sys: KernelExports) => Errno;

export class Caller {
  #free: number = ARGUMENTS;

  constructor(
    readonly kernel: Kernel,
    readonly pid: number,
  ) {}

  /** Starts a call. `put` and `reserve` then place its arguments. */
  begin(): KernelExports {
    this.#free = ARGUMENTS;
    this.reserve(0);
    return this.kernel.enter(this.pid, this.kernel.scratch, false);
  }

  reserve(size: number): number {
    const scratch = this.kernel.scratch;
    const address = this.#free;
    this.#free += size;
    if (this.#free > scratch.bytes.length) {
      const larger = new Uint8Array(2 * this.#free);
      larger.set(scratch.bytes);
      scratch.source = larger;
      scratch.refresh();
    }
    return address;
  }

  put(data: Path): [address: number, length: number] {
    if (typeof data === "string" && this.#putAscii(data)) return [this.#free - data.length, data.length];
    const bytes = toBytes(data);
    const address = this.reserve(bytes.length);
    this.kernel.scratch.bytes.set(bytes, address);
    return [address, bytes.length];
  }

  protected putList(strings: readonly string[]): [address: number, length: number] {
    return this.put(strings.map((string) => `${string}\0`).join(""));
  }

  /** Makes a call that may sleep. `syscall` and the paths are for the error, if there is one. */
  protected *call(attempt: Attempt, syscall: string, path?: Path, dest?: Path): Routine {
    let result: Errno;
    while ((result = attempt(this.begin())) === Errno.WouldSleep) yield;
    check(result, syscall, path, dest);
  }

  /** The same for a call that, if it succeeds, has ended whatever was running in the process. */
  protected *callLast(attempt: Attempt, syscall: string, path?: Path): Routine {
    const result = yield* blocking(() => attempt(this.begin()));
    if (result !== Errno.Gone) check(result, syscall, path);
  }

  /** Makes a call that never sleeps. */
  protected callAtOnce(attempt: Attempt, syscall: string, path?: Path): void {
    check(attempt(this.begin()), syscall, path);
  }

  /** A number that the last call has stored. */
  protected stored(address = RESULT): number {
    return this.kernel.scratch.data.getUint32(address, true);
  }

  /** What the last call has put in the first buffer reserved for it. */
  protected returned(length = this.stored()): Uint8Array {
    return this.kernel.scratch.subarray(ARGUMENTS, length);
  }

  /** Most paths are short and ASCII, and a TextEncoder takes longer over one than the kernel does. */
  #putAscii(text: string): boolean {
    if (!SHORT_ASCII.test(text)) return false;
    const address = this.reserve(text.length);
    const { bytes } = this.kernel.scratch;
    for (let i = 0; i < text.length; i++) bytes[address + i] = text.charCodeAt(i);
    return true;
  }
}

function check(result: Errno, syscall: string, path?: Path, dest?: Path): void {
  if (result === Errno.OK) return;
  if (result === Errno.WouldSleep)
    throw new Error(`${syscall} has slept, which the host does not expect of it`);
  // A call can be the end of its process, as a write to a broken pipe is.
  const errno = result === Errno.Gone ? Errno.ECANCELED : result;
  throw new SystemError(errno, syscall, pathText(path), pathText(dest));
}

function pathText(path: Path | undefined): string | undefined {
  return path instanceof Uint8Array ? toText(path) : path;
}

/** A block device that a kernel is using: the host's side of vfs/block/disk.ts. */
import { messageOf } from "../base/errors.js";
import type { BlockDevice } from "./device.js";

/** An image file has a lock of its own. This does the same for a device that is handed to `boot`. */
const beingWritten = new WeakSet<BlockDevice>();

export class AttachedDisk {
  /** The last thing that the kernel has reported, or the device has thrown. */
  problem: string | undefined;
  /** Told of each problem. While the disk is being mounted, whoever mounts it sees to that. */
  onWarning: ((message: string) => void) | undefined;
  /** A machine and its clones share a disk that they only read. */
  #users = 1;

  constructor(
    /** What to call it in a message. */
    readonly name: string,
    readonly device: BlockDevice,
    readonly isWritable: boolean,
  ) {
    if (beingWritten.has(device)) throw new Error("it is in use by another mount");
    if (isWritable) beingWritten.add(device);
  }

  /** Both return whether they succeeded. */
  transfer(isWrite: boolean, position: number, bytes: Uint8Array): boolean {
    try {
      if (isWrite) this.device.write(bytes, position);
      else this.device.read(bytes, position);
      return true;
    } catch (error) {
      return this.#failed(isWrite ? "write" : "read", error);
    }
  }

  flush(): boolean {
    return this.#attempt("flush", () => this.device.flush());
  }

  /** The kernel is in the middle of a call, so the listener hears of it afterwards. */
  report(problem: string): void {
    this.problem = problem;
    const listener = this.onWarning;
    const consequence = this.isWritable ? "; nothing more will be written to it" : "";
    if (listener) queueMicrotask(() => listener(`${this.name}: ${problem}${consequence}`));
  }

  share(): AttachedDisk {
    this.#users++;
    return this;
  }

  /** Returns whether it succeeded. */
  release(): boolean {
    if (--this.#users > 0) return true;
    if (this.isWritable) beingWritten.delete(this.device);
    return this.#attempt("close", () => this.device.close());
  }

  #attempt(name: string, action: () => void): boolean {
    try {
      action();
      return true;
    } catch (error) {
      return this.#failed(name, error);
    }
  }

  #failed(action: string, error: unknown): false {
    this.report(`a ${action} failed: ${messageOf(error)}`);
    return false;
  }
}

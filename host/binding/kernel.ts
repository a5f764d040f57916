/** One instance of kernel.wasm, with the imports of kernel/base/host.ts. */
import { Errno } from "../../abi/errno.js";
import { type Usage, WASM_PAGE_SIZE } from "../../abi/host.js";
import { HEAP_TRAILER_SIZE } from "../../abi/runtime.js";
import { abortImport } from "../base/abort.js";
import { toText } from "../base/bytes.js";
import { now, realtime } from "../base/clock.js";
import { copy, MemoryView, withNewMemory } from "../base/memory.js";
import type { AttachedDisk } from "../disk/attached.js";
import { kernelBytes } from "../generated/kernel-module.js";
import type { Syscalls } from "../generated/syscalls.js";
import { Junction } from "./crossing.js";
import type { HostFileSystem, HostStream } from "./devices.js";

/** See kernel/main.ts. */
export interface KernelExports extends Syscalls {
  readonly memory: WebAssembly.Memory;
  boot(diskBytes: number, memoryBytes: number, processes: number, descriptors: number): void;
  process_create(uid: number, gid: number, privileged: boolean, isHostTask: boolean): number;
  process_shadow(pid: number): number;
  process_pass(from: number, fd: number, to: number, toFd: number): void;
  thread_switch(pid: number, inProgram: boolean): void;
  thread_ready(pid: number): void;
  process_signal(pid: number, signal: number): void;
  disk_finish(unit: number): Errno;
  schedule(): number;
  needs_tick(pid: number): boolean;
  idle_time(): number;
  skip_idle_time(): void;
  seed(value: number): void;
  heap_end(): number;
  globals_area(): number;
  save_globals(address: number): void;
  restore_globals(address: number): void;
  usage(kind: Usage): number;
  trace_start(id: number, layers: number, seesHost: boolean): void;
  trace_stop(id: number): void;
  inspect(): void;
  pause(isPaused: boolean): void;
  step(): void;
}

/** What the kernel tells its owner. It is in the middle of a call then, and must not be called back. */
export interface KernelListener {
  processFork(parent: number, child: number): Errno;
  processExec(pid: number, fd: number): void;
  processEnded(pid: number, code: number, signal: number): void;
}

/** Given an event's JSON and any directory entries. Both are views, which the next call overwrites. */
export type KernelTracer = (json: Uint8Array, dirents: Uint8Array | undefined) => void;

export interface KernelLimits {
  readonly diskBytes: number;
  readonly memoryBytes: number;
  readonly processes: number;
  readonly openFiles: number;
}

/** A broken invariant in the kernel. The machine cannot go on after one. */
export class KernelPanic extends Error {
  override name = "KernelPanic";
}

const EVERY_TRACER = 0;

/** Compiled once, for all machines. */
let kernelModule: WebAssembly.Module | undefined;

export class Kernel {
  readonly exports: KernelExports;
  readonly memory = new MemoryView();
  /** The memory that the host's own system calls point into. */
  readonly scratch = new MemoryView();
  /** The memory of the process that is making system calls. */
  user = this.scratch;
  /** Byte arrays, streams and disks that the kernel knows by their index. */
  readonly blobs: Uint8Array[] = [];
  readonly streams: HostStream[] = [];
  /** By the ids that were given to trace_start. */
  readonly tracers = new Map<number, KernelTracer>();
  #snapshot = "";
  readonly disks: AttachedDisk[] = [];
  #pid = 0;
  readonly #junction = new Junction({
    copy_in: (user, kernel, length) => copy(this.user, user, this.memory, kernel, length),
    copy_out: (kernel, user, length) => copy(this.memory, kernel, this.user, user, length),
    store_word: (user, value) => this.user.data.setInt32(user >>> 0, value, true),
  });

  private constructor(
    listener: KernelListener,
    readonly hostfs: HostFileSystem | undefined,
    /** When its monotonic clock read zero. */
    private readonly bootTime: number,
    private readonly module: WebAssembly.Module,
  ) {
    const imports = {
      host: this.#hostImports(listener),
      hostfs: hostfs?.imports(this) ?? missingImports(module, "hostfs"),
      env: { abort: abortImport(this.memory, (text) => new KernelPanic(`kernel panic: ${text}`)) },
    };
    const instance = withNewMemory(() => new WebAssembly.Instance(module, imports));
    this.exports = instance.exports as unknown as KernelExports;
    this.memory.source = this.exports.memory;
  }

  static boot(
    listener: KernelListener,
    hostfs: HostFileSystem | undefined,
    limits: KernelLimits,
    seed?: number,
    module = (kernelModule ??= new WebAssembly.Module(kernelBytes())),
  ): Kernel {
    const kernel = new Kernel(listener, hostfs, now(), module);
    if (seed !== undefined) kernel.exports.seed(seed);
    kernel.exports.boot(limits.diskBytes, limits.memoryBytes, limits.processes, limits.openFiles);
    return kernel;
  }

  /** Between calls a kernel has no stack, so its memory and its globals are all there is to copy. */
  copy(listener: KernelListener): Kernel {
    const copy = new Kernel(listener, this.hostfs?.copy(), this.bootTime, this.module);
    const area = this.exports.globals_area();
    this.exports.save_globals(area);
    copy.exports.memory.grow((this.memory.bytes.length - copy.memory.bytes.length) / WASM_PAGE_SIZE);
    const { bytes } = this.memory;
    copy.memory.bytes.set(bytes.subarray(0, this.exports.heap_end() >>> 0));
    copy.memory.bytes.set(bytes.subarray(-HEAP_TRAILER_SIZE), bytes.length - HEAP_TRAILER_SIZE);
    copy.exports.restore_globals(area);
    copy.blobs.push(...this.blobs);
    copy.exports.trace_stop(EVERY_TRACER);
    copy.exports.pause(false);
    copy.disks.push(...this.disks.map((disk) => disk.share()));
    return copy;
  }

  /** The kernel's tables, as JSON. */
  inspect(): string {
    this.exports.inspect();
    return this.#snapshot;
  }

  /** A view of a program's memory, for this kernel alone. It costs an instance, and makes each call cheaper. */
  connect(memory: WebAssembly.Memory): MemoryView {
    const view = new MemoryView(memory);
    view.crossing = this.#junction.connect(memory, this.exports.memory);
    return view;
  }

  /** Makes the system calls that follow those of process `pid`, with pointers into `user`. */
  enter(pid: number, user: MemoryView, inProgram: boolean): KernelExports {
    if (pid !== this.#pid || user !== this.user) {
      this.#pid = pid;
      this.user = user;
      this.#junction.select(user.crossing);
      this.exports.thread_switch(pid, inProgram);
    }
    return this.exports;
  }

  #hostImports(listener: KernelListener): WebAssembly.ModuleImports {
    const memory = this.memory;
    return {
      clock: (isMonotonic: number) => (isMonotonic ? now() - this.bootTime : realtime()),
      random: (buffer: number, length: number) =>
        void crypto.getRandomValues(memory.subarray(buffer, length)),
      user_size: (wanted: number) => this.user.size(wanted),
      ...this.#junction.copiers,
      blob_read: (blob: number, offset: number, buffer: number, length: number) =>
        memory.bytes.set(this.blobs[blob].subarray(offset, offset + length), buffer >>> 0),
      stream_read: (stream: number, user: number, length: number) =>
        this.streams[stream].read(this.user.subarray(user, length)),
      stream_write: (stream: number, user: number, length: number) =>
        this.streams[stream].write(this.user.subarray(user, length)),
      trace_event: (tracer: number, json: number, length: number, user: number, userLength: number) =>
        this.tracers.get(tracer)!(
          memory.subarray(json, length),
          userLength ? this.user.subarray(user, userLength) : undefined,
        ),
      snapshot: (json: number, length: number) => (this.#snapshot = toText(memory.subarray(json, length))),
      disk_transfer: (
        unit: number,
        isWrite: number,
        position: number,
        address: number,
        length: number,
        inUser: number,
      ) =>
        this.disks[unit].transfer(
          isWrite !== 0,
          position,
          (inUser ? this.user : memory).subarray(address, length),
        ),
      disk_flush: (unit: number) => this.disks[unit].flush(),
      disk_report: (unit: number, text: number, length: number) =>
        this.disks[unit].report(toText(memory.subarray(text, length))),
      process_fork: (parent: number, child: number) => listener.processFork(parent, child),
      process_exec: (pid: number, fd: number) => {
        this.#pid = 0;
        listener.processExec(pid, fd);
      },
      process_ended: (pid: number, code: number, signal: number) => {
        this.#pid = 0;
        listener.processEnded(pid, code, signal);
      },
    };
  }
}

function missingImports(module: WebAssembly.Module, name: string): WebAssembly.ModuleImports {
  const wanted = WebAssembly.Module.imports(module).filter((entry) => entry.module === name);
  return Object.fromEntries(wanted.map((entry) => [entry.name, () => -Errno.ENOSYS]));
}

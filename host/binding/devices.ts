/** What the kernel needs of the host's files and streams. Each platform supplies its own. */
import type { MemoryView } from "../base/memory.js";

/** The two memories that the kernel's pointers can point into. */
export interface KernelMemories {
  readonly memory: MemoryView;
  /** That of the process that is making the system call. */
  readonly user: MemoryView;
}

/** The host's side of hostfs, for one kernel. */
export interface HostFileSystem {
  /** The functions of vfs/fs/hostfs/hostfs.ts. */
  imports(kernel: KernelMemories): WebAssembly.ModuleImports;
  /** Opens a host directory to be the root of a mount, and returns its handle. */
  openRoot(path: string): number;
  /** One with the same handles, for a copy of the kernel. */
  copy(): HostFileSystem;
  closeAll(): void;
}

/** One of the host's own streams. Each method returns a count, or a negated errno. */
export interface HostStream {
  readonly isTerminal: boolean;
  read(buffer: Uint8Array): number;
  write(bytes: Uint8Array): number;
}

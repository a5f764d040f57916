/** What differs between Node and a browser. The rest of the host knows neither. */
import type { HostFileSystem, HostStream } from "../binding/devices.js";
import type { BlockDevice } from "../disk/device.js";
import type { ReadPack } from "../engines/bundled.js";
import type { Engine } from "../engines/engine.js";
import type { ToolchainSource } from "../toolchain/source.js";

export interface Platform {
  /** A kernel to boot in place of the bundled one. */
  readonly kernel?: WebAssembly.Module;
  /** Absent where there are no host files. A `repeatable` one hides what differs between two checkouts. */
  createHostFileSystem?(repeatable: boolean): HostFileSystem;
  /** Opens an image file, if there are host files. A writer keeps all others out until it closes. */
  openImage?(path: string, isWritable: boolean): Promise<BlockDevice>;
  readonly readPack: ReadPack;
  /** Runs stock programs where there is no JSPI. */
  readonly workerEngine?: Engine;
  /** Where the toolchain is installed. Without one, it is fetched. */
  readonly toolchain?: ToolchainSource;
  /** How many suspended processes keep their Wasm instances before some are swapped out. */
  readonly residentsMax: number;
  /** Takes several members, and padding. Rejects with a RangeError rather than make more than `sizeMax`. */
  gunzip(bytes: Uint8Array, sizeMax: number): Promise<Uint8Array>;
  /** Resolves once the event loop has had a turn. */
  nextTurn(): Promise<void>;

  // These serve the synchronous WASI class.
  openStream(fd: number): HostStream;
  block(milliseconds: number): void;
  exit?(code: number): never;
}

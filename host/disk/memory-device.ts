import type { BlockDevice } from "./device.js";

/** A disk in memory. It works on `bytes` itself, and not on a copy. */
export class MemoryDevice implements BlockDevice {
  readonly bytes: Uint8Array;

  /** Takes an image, or the size of an empty one. */
  constructor(image: Uint8Array | number) {
    if (typeof image !== "number" && !(image instanceof Uint8Array))
      throw new TypeError("a MemoryDevice needs the bytes of an image, or a size");
    this.bytes = typeof image === "number" ? new Uint8Array(image) : image;
  }

  get size(): number {
    return this.bytes.length;
  }

  read(bytes: Uint8Array, position: number): void {
    bytes.set(this.bytes.subarray(position, position + bytes.length));
  }

  write(bytes: Uint8Array, position: number): void {
    this.bytes.set(bytes, position);
  }

  flush(): void {}

  close(): void {}
}

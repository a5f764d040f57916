/** What a disk image is stored on. */

/**
 * A fixed number of bytes. Every method finishes before it returns, because the kernel never waits,
 * and throws if it fails. A write may be lost in a crash, or overtake another, until `flush` returns.
 */
export interface BlockDevice {
  readonly size: number;
  /** Fills `bytes` from `position`. The range lies within the device. */
  read(bytes: Uint8Array, position: number): void;
  write(bytes: Uint8Array, position: number): void;
  flush(): void;
  /** Lets the next writer in. */
  close(): void;
}

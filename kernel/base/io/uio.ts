/** A transfer in progress, as every layer from the system call to the file system sees it. */
import { Errno } from "../../../abi/errno";
import { IovecField } from "../../../abi/fcntl";
import { IOV_MAX } from "../../../abi/limits";
import * as host from "../host";
import { chargeWork } from "../sched/slice";
import { copyin, isUserRange } from "./usermem";

export enum Direction {
  /** From the file to the buffers. */
  Read,
  /** From the buffers to the file. */
  Write,
}

/** Only one vector is in use at a time: that of the system call in progress. */
const IOVECS = heap.alloc(IOV_MAX * IovecField.SIZEOF);

export class Uio {
  direction: Direction = Direction.Read;
  /** Whether the buffers are in the process's memory, rather than the kernel's. */
  inUserSpace: bool = false;
  /** The position in the file. */
  offset: i64 = 0;
  /** The bytes still to move. */
  resid: i32 = 0;
  /** The address of the next byte to move. */
  base: usize = 0;
  private leftInBuffer: i32 = 0;
  private nextIovec: usize = 0;

  setKernelBuffer(direction: Direction, address: usize, length: i32): Uio {
    this.direction = direction;
    this.inUserSpace = false;
    this.offset = 0;
    this.base = address;
    this.resid = this.leftInBuffer = length;
    return this;
  }

  /** Errors: EFAULT, or EINVAL if the count would not fit in the result. */
  setUserBuffer(direction: Direction, address: usize, length: u32): Errno {
    if (!isUserRange(address, length)) return Errno.EFAULT;
    if (length > u32(i32.MAX_VALUE)) return Errno.EINVAL;
    this.setKernelBuffer(direction, address, length).inUserSpace = true;
    return Errno.OK;
  }

  /** Checks every buffer now, so that a transfer never faults half-way. */
  setUserVector(direction: Direction, iovecs: usize, count: u32): Errno {
    if (!isUserRange(iovecs, u64(count) * u64(IovecField.SIZEOF))) return Errno.EFAULT;
    if (count > u32(IOV_MAX)) return Errno.EINVAL;
    const size = i32(count) * IovecField.SIZEOF;
    copyin(iovecs, IOVECS, size);

    let total: u64 = 0;
    for (let iovec = IOVECS; iovec < IOVECS + size; iovec += IovecField.SIZEOF) {
      const length = load<u32>(iovec + IovecField.Length);
      if (!isUserRange(load<u32>(iovec + IovecField.Base), length)) return Errno.EFAULT;
      total += length;
    }
    if (total > u64(i32.MAX_VALUE)) return Errno.EINVAL;

    this.setKernelBuffer(direction, 0, 0).inUserSpace = true;
    this.resid = i32(total);
    this.nextIovec = IOVECS;
    return Errno.OK;
  }

  /** The bytes that can be moved in one piece at `base`. Call only while `resid` is positive. */
  contiguous(): i32 {
    while (this.leftInBuffer == 0) {
      this.base = load<u32>(this.nextIovec + IovecField.Base);
      this.leftInBuffer = load<i32>(this.nextIovec + IovecField.Length);
      this.nextIovec += IovecField.SIZEOF;
    }
    return min(this.leftInBuffer, this.resid);
  }

  /** Records that `count` contiguous bytes have been moved. */
  advance(count: i32): void {
    this.base += count;
    this.leftInBuffer -= count;
    this.resid -= count;
    this.offset += count;
    chargeWork(count);
  }

  /** Passes over `count` bytes without moving them. */
  skip(count: i32): void {
    while (count > 0) {
      const step = min(count, this.contiguous());
      this.advance(step);
      count -= step;
    }
  }
}

/** Moves up to `length` bytes between kernel memory at `address` and the uio's buffers. */
export function uiomove(address: usize, length: i32, uio: Uio): void {
  length = min(length, uio.resid);
  while (length > 0) {
    const count = min(length, uio.contiguous());
    if (uio.direction == Direction.Read) {
      if (uio.inUserSpace) host.copy_out(address, uio.base, count);
      else memory.copy(uio.base, address, count);
    } else {
      if (uio.inUserSpace) host.copy_in(uio.base, address, count);
      else memory.copy(address, uio.base, count);
    }
    uio.advance(count);
    address += count;
    length -= count;
  }
}

export const BOUNCE_SIZE = 16 << 10;
/** Room for bytes that are in no kernel page, on their way to a uio. */
export const BOUNCE_BUFFER = heap.alloc(BOUNCE_SIZE);

/** Reads `length` zero bytes into the uio's buffers. */
export function uiomoveZeros(length: i32, uio: Uio): void {
  memory.fill(BOUNCE_BUFFER, 0, min(length, BOUNCE_SIZE));
  for (; length > 0; length -= BOUNCE_SIZE) uiomove(BOUNCE_BUFFER, min(length, BOUNCE_SIZE), uio);
}

/** A transfer in progress, as every layer from the system call to the file system sees it. */
import { Errno } from "../../../abi/errno";
import { IovecField } from "../../../abi/fcntl";
import { IOV_MAX } from "../../../abi/limits";
import * as host from "../host";
import { BOUNCE_SIZE } from "../limits";
import { chargeWork } from "../sched/slice";
import { alloca, local } from "../stack";
import { copyin, isUserRange } from "./usermem";

export enum Direction {
  /** From the file to the buffers. */
  Read,
  /** From the buffers to the file. */
  Write,
}

export class Uio {
  direction: Direction = Direction.Read;
  /** Whether the buffers are in the process's memory, rather than the kernel's. */
  inUserSpace: bool = false;
  /** The position in the file. */
  offset: i64 = 0;
  /** The bytes still to move. */
  resid: i32 = 0;
  /** The bytes that have been moved. */
  moved: i32 = 0;
  /** The address of the next byte to move. */
  base: usize = 0;
  private leftInBuffer: i32 = 0;
  /** Where the kernel's copy of the next iovec is; 0 if there is just one buffer. */
  private nextIovec: usize = 0;

  /** One on the stack, that has yet to be given its buffers. */
  static at(offset: i64): Uio {
    const uio = local<Uio>();
    uio.offset = offset;
    return uio;
  }

  /** One on the stack, for a buffer in kernel memory. */
  static kernel(direction: Direction, address: usize, length: i32, offset: i64 = 0): Uio {
    const uio = Uio.at(offset);
    uio.setBuffer(direction, address, length);
    return uio;
  }

  get isVector(): bool {
    return this.nextIovec != 0;
  }

  /** Errors: EFAULT, or EINVAL if the count would not fit in the result. */
  setUserBuffer(direction: Direction, address: usize, length: u32): Errno {
    if (!isUserRange(address, length)) return Errno.EFAULT;
    if (length > u32(i32.MAX_VALUE)) return Errno.EINVAL;
    this.setBuffer(direction, address, length);
    this.inUserSpace = true;
    return Errno.OK;
  }

  /** Checks every buffer now, so that a transfer never faults half-way. */
  setUserVector(direction: Direction, iovecs: usize, count: u32): Errno {
    if (!isUserRange(iovecs, u64(count) * u64(IovecField.SIZEOF))) return Errno.EFAULT;
    if (count > u32(IOV_MAX)) return Errno.EINVAL;
    const size = i32(count) * IovecField.SIZEOF;
    const copy = alloca(size);
    copyin(iovecs, copy, size);

    let total: u64 = 0;
    for (let iovec = copy; iovec < copy + size; iovec += IovecField.SIZEOF) {
      const length = load<u32>(iovec + IovecField.Length);
      if (!isUserRange(load<u32>(iovec + IovecField.Base), length)) return Errno.EFAULT;
      total += length;
    }
    if (total > u64(i32.MAX_VALUE)) return Errno.EINVAL;

    this.direction = direction;
    this.inUserSpace = true;
    this.resid = i32(total);
    this.nextIovec = copy;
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
    this.moved += count;
    this.offset += count;
    chargeWork(count);
  }

  /** Counts up to `count` bytes as moved, without moving them. */
  skip(count: i32): void {
    while (count > 0 && this.resid > 0) {
      const step = min(count, this.contiguous());
      this.advance(step);
      count -= step;
    }
  }

  private setBuffer(direction: Direction, address: usize, length: i32): void {
    this.direction = direction;
    this.base = address;
    this.resid = this.leftInBuffer = length;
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

const ZEROS = memory.data(BOUNCE_SIZE);

/** Reads `length` zero bytes into the uio's buffers. */
export function uiomoveZeros(length: i32, uio: Uio): void {
  for (; length > 0; length -= BOUNCE_SIZE) uiomove(ZEROS, min(length, BOUNCE_SIZE), uio);
}

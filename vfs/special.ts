/** Special files, whose contents are not the file system's: behind a device node is a driver, and behind a FIFO a pipe. */
import { Errno } from "../abi/errno";
import { MINOR_BITS } from "../abi/stat";
import { Uio } from "../kernel/base/io/uio";

/** The methods mean what the vnode operations of the same names do. */
export abstract class Special {
  get seekable(): bool {
    return true;
  }

  get isTerminal(): bool {
    return false;
  }

  /** The bytes that a read could return now, as far as is known. */
  get available(): i32 {
    return 0;
  }

  open(_flags: i32): Errno {
    return Errno.OK;
  }

  close(_flags: i32): void {}

  read(_uio: Uio, _ioflags: i32): Errno {
    return Errno.ENODEV;
  }

  write(_uio: Uio, _ioflags: i32): Errno {
    return Errno.ENODEV;
  }

  ioctl(_request: i32, _argument: usize): Errno {
    return Errno.ENOTTY;
  }

  poll(events: i32): i32 {
    return events;
  }

  revoke(): void {}
}

/** A driver. */
export abstract class Device extends Special {}

export function makedev(major: i32, minor: i32): i32 {
  return (major << MINOR_BITS) | minor;
}

const drivers = new Map<i32, Device>();

export function registerDevice(rdev: i32, device: Device): void {
  drivers.set(rdev, device);
}

export function findDevice(rdev: i32): Device | null {
  return drivers.has(rdev) ? drivers.get(rdev) : null;
}

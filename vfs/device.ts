/** Character devices: how a driver plugs in behind a device node. */
import { Errno } from "../abi/errno";
import { MINOR_BITS } from "../abi/stat";
import { Uio } from "../kernel/base/io/uio";

/** Events for poll. */
export const POLLIN = 0x1;
export const POLLOUT = 0x4;
/** The other end has gone. Reported whether asked for or not. */
export const POLLHUP = 0x10;

/** The methods mean what the vnode operations of the same names do. */
export abstract class Device {
  get seekable(): bool {
    return true;
  }

  get isTerminal(): bool {
    return false;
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

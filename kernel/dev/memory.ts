/** The devices with nothing behind them: null, zero, full and random. */
import { Errno } from "../../abi/errno";
import { Device } from "../../vfs/special";
import { Uio, uiomove, uiomoveZeros } from "../base/io/uio";
import { BOUNCE_SIZE } from "../base/limits";
import { fillRandom } from "../base/random";
import { alloca } from "../base/stack";

/** Empty, and swallows whatever is written. */
export class NullDevice extends Device {
  read(_uio: Uio, _ioflags: i32): Errno {
    return Errno.OK;
  }

  write(uio: Uio, _ioflags: i32): Errno {
    uio.skip(uio.resid);
    return Errno.OK;
  }
}

export class ZeroDevice extends NullDevice {
  read(uio: Uio, _ioflags: i32): Errno {
    uiomoveZeros(uio.resid, uio);
    return Errno.OK;
  }
}

/** A disk that is always full. */
export class FullDevice extends ZeroDevice {
  write(_uio: Uio, _ioflags: i32): Errno {
    return Errno.ENOSPC;
  }
}

export class RandomDevice extends NullDevice {
  read(uio: Uio, _ioflags: i32): Errno {
    uiomoveRandom(uio);
    return Errno.OK;
  }
}

export function uiomoveRandom(uio: Uio): void {
  const buffer = alloca(BOUNCE_SIZE);
  while (uio.resid > 0) {
    const count = min(uio.resid, BOUNCE_SIZE);
    fillRandom(buffer, count);
    uiomove(buffer, count, uio);
  }
}

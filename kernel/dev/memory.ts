/** The devices with nothing behind them: null, zero, full and random. */
import { Errno } from "../../abi/errno";
import { Device } from "../../vfs/device";
import { BOUNCE_BUFFER, BOUNCE_SIZE, Uio, uiomove, uiomoveZeros } from "../base/io/uio";
import { fillRandom } from "../base/random";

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
  while (uio.resid > 0) {
    const count = min(uio.resid, BOUNCE_SIZE);
    fillRandom(BOUNCE_BUFFER, count);
    uiomove(BOUNCE_BUFFER, count, uio);
  }
}

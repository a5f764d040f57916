/**
 * One of the host's own streams as an open file, for the synchronous WASI class. A transfer blocks
 * the whole machine, which has only that one process.
 */
import { Errno } from "../../abi/errno";
import { FileType } from "../../abi/stat";
import { Vattr } from "../../vfs/vattr";
import { Credentials } from "../base/cred";
import * as host from "../base/host";
import { Direction, Uio } from "../base/io/uio";
import { Anonymous } from "../file/anonymous";
import { OpenFile } from "../file/file";

export class HostStream extends OpenFile {
  constructor(
    private readonly stream: i32,
    private readonly attributes: Anonymous,
    flags: i32,
    terminal: bool,
  ) {
    super(flags, terminal ? FileType.CharDevice : FileType.Fifo, null);
  }

  get isTerminal(): bool {
    return this.type == FileType.CharDevice;
  }

  /** Fills one buffer at most, since asking again might wait for more input. */
  read(uio: Uio, _cred: Credentials, _flags: i32): Errno {
    return uio.resid > 0 ? this.transferOnce(uio) : Errno.OK;
  }

  write(uio: Uio, _cred: Credentials, _flags: i32): Errno {
    let error = Errno.OK;
    while (!error && uio.resid > 0) error = this.transferOnce(uio);
    return error;
  }

  poll(events: i32): i32 {
    return events;
  }

  stat(vattr: Vattr): Errno {
    return this.attributes.stat(vattr, this.type, 0);
  }

  protected close(): Errno {
    return Errno.OK;
  }

  private transferOnce(uio: Uio): Errno {
    const length = uio.contiguous();
    const count =
      uio.direction == Direction.Read
        ? host.stream_read(this.stream, uio.base, length)
        : host.stream_write(this.stream, uio.base, length);
    if (count < 0) return -count;
    uio.advance(count);
    return Errno.OK;
  }
}

/** A disk image in a host file. */
import fs from "node:fs";
import { strerror } from "../../abi/errno.js";
import { messageOf } from "../base/errors.js";
import type { BlockDevice } from "../disk/device.js";
import { checkImageSize } from "../disk/layout.js";
import { makeFileSystem } from "../disk/mkfs.js";
import { errnoOf } from "./hostfs/hostfs.js";
import { IN_USE, lockFlags, lockImage } from "./image-lock.js";

const { O_CREAT, O_NONBLOCK = 0, O_RDONLY, O_RDWR } = fs.constants;

class ImageFile implements BlockDevice {
  constructor(
    private readonly fd: number,
    readonly size: number,
    private readonly unlock: () => void,
  ) {}

  read(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;) {
      const count = fs.readSync(this.fd, bytes, done, bytes.length - done, position + done);
      if (count === 0) throw new Error("the file has been truncated");
      done += count;
    }
  }

  write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;)
      done += fs.writeSync(this.fd, bytes, done, bytes.length - done, position + done);
  }

  flush(): void {
    fs.fdatasyncSync(this.fd);
  }

  close(): void {
    this.unlock();
    fs.closeSync(this.fd);
  }
}

export async function openImage(path: string, isWritable: boolean): Promise<BlockDevice> {
  const fd = openFile(path, isWritable ? O_RDWR : O_RDONLY);
  try {
    const stats = fs.fstatSync(fd, { bigint: true });
    return new ImageFile(fd, Number(stats.size), await lockImage(stats, isWritable));
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

/** Makes a sparse file with an empty file system in it. A file that is there already must be empty. */
export function makeImage(path: string, size: number): void {
  checkImageSize(size);
  const existed = fs.existsSync(path);
  const fd = openFile(path, O_RDWR | O_CREAT);
  const file = new ImageFile(fd, size, () => undefined);
  const isEmpty = fs.fstatSync(fd).size === 0;
  try {
    if (!isEmpty) throw new Error("the file exists; remove it first");
    fs.ftruncateSync(fd, size);
    makeFileSystem(file);
  } catch (error) {
    if (isEmpty) fs.ftruncateSync(fd, 0);
    if (isEmpty && !existed) fs.unlinkSync(path);
    throw error;
  } finally {
    file.close();
  }
}

/** O_NONBLOCK keeps a FIFO, or another's lock, from making it wait. */
function openFile(path: string, flags: number): number {
  let fd: number;
  try {
    fd = fs.openSync(path, flags | O_NONBLOCK | lockFlags((flags & O_RDWR) !== 0));
  } catch (error) {
    const { code, errno } = error as NodeJS.ErrnoException;
    const reason =
      code === "EAGAIN" ? IN_USE : errno === undefined ? messageOf(error) : strerror(errnoOf(error));
    throw new Error(reason, { cause: error });
  }
  if (fs.fstatSync(fd).isFile()) return fd;
  fs.closeSync(fd);
  throw new Error("it is not a regular file");
}

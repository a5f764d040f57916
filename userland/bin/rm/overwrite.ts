/** rm -P: destroys a file's contents before its name goes. */
import { Errno } from "../../../abi/errno";
import { O_NOFOLLOW, O_RDWR, SEEK_SET } from "../../../abi/fcntl";
import { fail, FAILED } from "../../lib/libc/crt/errno";
import { WalkNode } from "../../lib/libc/fs/fts";
import { quoted, warn } from "../../lib/libc/stdio/err";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { CHUNK_SIZE, close, fsync, lseek, openat, pread, writeAll } from "../../lib/libc/sys/files";
import { getrandom } from "../../lib/libc/sys/random";
import { isAllZero } from "../../lib/libutil/files/copy";

/** In place of a byte to fill with: fresh random data throughout. */
const RANDOM_DATA = -1;

/** Reports a failure, after which the file must be kept. */
export function overwrite(node: WalkNode): bool {
  const fd = openat(node.dirfd, node.name, O_RDWR | O_NOFOLLOW);
  const done = fd != FAILED && runPasses(fd, node.stat.size, new ByteBuffer(CHUNK_SIZE));
  if (fd != FAILED) close(fd);
  return done || warn(`cannot overwrite ${quoted(node.path)}`);
}

function runPasses(fd: i32, size: i64, buffer: ByteBuffer): bool {
  getrandom(buffer.address, 1);
  if (!writePass(fd, size, buffer, load<u8>(buffer.address)) || !writePass(fd, size, buffer, 0xff))
    return false;
  return (
    writePass(fd, size, buffer, 0x00) &&
    readsAsZeros(fd, size, buffer) &&
    writePass(fd, size, buffer, RANDOM_DATA)
  );
}

function writePass(fd: i32, size: i64, buffer: ByteBuffer, fill: i32): bool {
  if (lseek(fd, 0, SEEK_SET) == FAILED) return false;
  for (let left = size; left > 0; left -= CHUNK_SIZE) {
    const count = i32(min<i64>(left, CHUNK_SIZE));
    if (fill == RANDOM_DATA) getrandom(buffer.address, count);
    else memory.fill(buffer.address, u8(fill), count);
    if (writeAll(fd, buffer.address, count) == FAILED) return false;
  }
  return fsync(fd) != FAILED;
}

function readsAsZeros(fd: i32, size: i64, buffer: ByteBuffer): bool {
  for (let offset: i64 = 0; offset < size;) {
    const count = pread(fd, buffer.address, i32(min<i64>(size - offset, CHUNK_SIZE)), offset);
    if (count == FAILED) return false;
    if (count == 0 || !isAllZero(buffer.address, count)) {
      fail(Errno.EIO);
      return false;
    }
    offset += count;
  }
  return true;
}

/** Values, sent whole through a descriptor that blocks. */
import { readSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";

export function send(fd, value) {
  const bytes = serialize(value);
  writeFileSync(fd, Buffer.concat([Buffer.from(Uint32Array.of(bytes.length).buffer), bytes]));
}

/** Undefined at the end. */
export function receive(fd) {
  const header = readExactly(fd, Uint32Array.BYTES_PER_ELEMENT);
  return header && deserialize(readExactly(fd, new Uint32Array(header.buffer)[0]));
}

function readExactly(fd, length) {
  const bytes = Buffer.alloc(length);
  for (let done = 0, count; done < length; done += count) {
    count = readSync(fd, bytes, done, length - done);
    if (count === 0) return undefined;
  }
  return bytes;
}

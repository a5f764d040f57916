import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ByteBuffer } from "../lib/libc/string/bytes";
import { CHUNK_SIZE } from "../lib/libc/sys/files";

const HELP = `usage: yes [WORD...]

Prints its words, or y, again and again.
`;

export function main(args: string[]): i32 {
  const words = new Options(args, HELP).operands;
  const lines = new ByteBuffer(CHUNK_SIZE).put(words.length > 0 ? words.join(" ") : "y").put("\n");
  while (2 * lines.length <= CHUNK_SIZE) lines.append(lines.address, lines.length);
  while (true) stdout.write(lines.address, lines.length);
}

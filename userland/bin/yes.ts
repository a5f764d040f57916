import { ByteBuffer } from "../libc/bytes";
import { CHUNK_SIZE } from "../libc/files";
import { Options } from "../libc/getopt";
import { stdout } from "../libc/output";

const HELP = `usage: yes [WORD...]

Prints its words, or y, again and again.
`;

export function main(args: string[]): i32 {
  const words = new Options(args, HELP).operands;
  const lines = new ByteBuffer(CHUNK_SIZE).put(words.length > 0 ? words.join(" ") : "y").put("\n");
  while (2 * lines.length <= CHUNK_SIZE) lines.append(lines.address, lines.length);
  while (true) stdout.write(lines.address, lines.length);
}

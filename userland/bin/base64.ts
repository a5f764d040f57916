import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { diex } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { ByteBuffer } from "../lib/libc/string/bytes";
import { Blocks } from "../lib/libutil/filters/blocks";
import { closeOrExit, openOrExit } from "../lib/libutil/filters/filter";
import { BASE64, Decoder, encode64, GROUP_BYTES } from "../lib/libutil/filters/radix64";

const HELP = `usage: base64 [-di] [-w COLUMNS] [FILE]

Encodes or decodes base64.

  -d, --decode          decodes
  -i, --ignore-garbage  skips bytes that are no digits, when decoding
  -w, --wrap=COLUMNS    breaks lines at this width, not 76; 0 for never
`;

const BLOCK_SIZE = 1024 * GROUP_BYTES;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  options.expectOperands(0, 1);
  const width = integerArgument(options.value("w", "76"), "wrap size");
  return options.has("d") ? decode(options.files[0], options.has("i")) : encode(options.files, width);
}

function encode(paths: string[], width: i64): i32 {
  const blocks = new Blocks(paths, BLOCK_SIZE);
  const text = new ByteBuffer();
  let column: i64 = 0;
  while (blocks.next()) {
    encode64(text.clear(), blocks.address, blocks.length, BASE64);
    for (let done = 0; done < text.length;) {
      const count = width == 0 ? text.length : i32(min<i64>(text.length - done, width - column));
      stdout.write(text.address + done, count);
      done += count;
      if (width == 0) continue;
      column = (column + count) % width;
      if (column == 0) stdout.put("\n");
    }
  }
  if (column > 0) stdout.put("\n");
  return blocks.status;
}

function decode(path: string, ignoresGarbage: bool): i32 {
  const input = openOrExit(path);
  const decoder = new Decoder(ignoresGarbage);
  let isValid = true;
  while (isValid && input.nextChunk()) {
    isValid = decoder.addText(input.address, input.length);
    decoder.print();
  }
  closeOrExit(input);
  if (!isValid || !decoder.isComplete) diex("invalid input");
  return EXIT_SUCCESS;
}

import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ByteBuffer, NEWLINE } from "../lib/libc/string/bytes";
import { characterLength } from "../lib/libc/string/utf8";
import { Filter } from "../lib/libutil/filters/filter";

const HELP = `usage: rev [FILE...]

Reverses the characters of each line.
`;

export function main(args: string[]): i32 {
  return new Reverser().run(new Options(args, HELP).files);
}

class Reverser extends Filter {
  protected process(input: Input): void {
    const buffer = new ByteBuffer();
    while (input.nextLine()) {
      const reversed = buffer.reserve(input.length);
      storeReversed(reversed, input.text);
      stdout.write(reversed, input.length);
      if (input.terminated) stdout.putByte(NEWLINE);
    }
  }
}

/** A byte that is part of no character moves by itself. */
function storeReversed(address: usize, line: string): void {
  for (let start = 0; start < line.length;) {
    const end = start + characterLength(line, start);
    for (let to = address + line.length - end; start < end;) store<u8>(to++, line.charCodeAt(start++));
  }
}

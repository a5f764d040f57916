import { diex } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { Filter } from "../../lib/libutil/filters/filter";
import { BYTE_VALUES, ByteSet } from "./sets";

const HELP = `usage: tr [-cst] SET1 SET2
       tr [-c] -d | -s SET1
       tr [-c] -ds SET1 SET2

Translates, deletes or squeezes the bytes of standard input.

  -c, -C, --complement   uses the bytes that are not in SET1
  -d, --delete           deletes the bytes in SET1
  -s, --squeeze-repeats  prints one for each run of a byte that is in the last set
  -t, --truncate-set1    cuts SET1 to the length of SET2

A set may hold a-z, \\n, \\012, [:alpha:] and [=c=]; SET2 also [c*COUNT] and [c*].

Lacks: characters of several bytes, as GNU's does.
`;

const DELETED = -1;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP, true);
  const deletes = options.has("d");
  const squeezes = options.has("s");
  const operands = options.expectOperands(deletes == squeezes ? 2 : 1, deletes && !squeezes ? 1 : 2);
  const source = new ByteSet(operands[0]);
  if (source.fillerIndex >= 0) diex("[c*] may not appear in the first set");
  if (options.has("c")) source.complement();
  const last = operands.length == 2 ? new ByteSet(operands[1]) : source;

  const translator = new Translator();
  if (deletes) translator.remove(source.bytes);
  else if (last != source) translator.replace(source.bytes, last, options.has("t"));
  if (squeezes) translator.squeezed = last.members;
  return translator.run(["-"]);
}

class Translator extends Filter {
  squeezed: StaticArray<bool> = new StaticArray<bool>(BYTE_VALUES);
  /** What each byte becomes, or DELETED. */
  private readonly table: StaticArray<i32> = new StaticArray<i32>(BYTE_VALUES);
  private previous: i32 = DELETED;

  constructor() {
    super();
    for (let byte = 0; byte < BYTE_VALUES; byte++) this.table[byte] = byte;
  }

  remove(bytes: i32[]): void {
    for (let i = 0; i < bytes.length; i++) this.table[bytes[i]] = DELETED;
  }

  replace(from: i32[], target: ByteSet, truncates: bool): void {
    if (target.hasOtherClass) diex("only the classes 'upper' and 'lower' can be translated to");
    target.fill(from.length);
    const to = target.bytes;
    const count = truncates ? min(from.length, to.length) : from.length;
    if (count > 0 && to.length == 0) diex("the second set must not be empty");
    for (let i = 0; i < count; i++) this.table[from[i]] = to[min(i, to.length - 1)];
  }

  protected process(input: Input): void {
    while (input.nextChunk()) {
      stdout.write(input.address, this.translate(input.address, input.length));
      stdout.flush();
    }
  }

  /** Works in place, and returns the new length. */
  private translate(address: usize, length: i32): i32 {
    const table = this.table;
    const squeezed = this.squeezed;
    let previous = this.previous;
    let kept = 0;
    for (let i = 0; i < length; i++) {
      const byte = unchecked(table[load<u8>(address + i)]);
      if (byte == DELETED || (unchecked(squeezed[byte]) && byte == previous)) continue;
      store<u8>(address + kept++, byte);
      previous = byte;
    }
    this.previous = previous;
    return kept;
  }
}

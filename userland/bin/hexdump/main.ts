import { stdout } from "../../lib/libc/stdio/output";
import { Options } from "../../lib/libc/stdlib/getopt";
import { ANY_BASE, sizeArgument } from "../../lib/libc/stdlib/number";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { Blocks } from "../../lib/libutil/filters/blocks";
import { Format, Unit } from "./layout";

const HELP = `usage: hexdump [-bcCdovx] [-e FORMAT]... [-n LENGTH] [-s SKIP] [FILE...]

Shows the bytes of files in hexadecimal, or in any format.

  -C, --canonical          bytes in hexadecimal, beside their text
  -b, --one-byte-octal     bytes in octal
  -c, --one-byte-char      bytes as characters
  -d, --two-bytes-decimal  pairs of bytes in decimal
  -o, --two-bytes-octal    in octal
  -x, --two-bytes-hex      in hexadecimal
  -e, --format=FORMAT      units such as 16/1 "%02x " "\\n"; also %_ax, %_Ax, %_c, %_p and %_u
  -n, --length=COUNT       shows at most this many bytes
  -s, --skip=COUNT         starts this far in
  -v, --no-squeezing       shows repeated lines, and not a star

Lacks: -f, colours.
`;

const CLASSIC_OPTIONS = "bcdox";
const CLASSIC_UNITS: StaticArray<string> = [
  '16/1 "%03o "',
  '16/1 "%3_c "',
  '8/2 "  %05u "',
  '8/2 " %06o "',
  '8/2 "   %04x "',
];
const DEFAULT_UNIT = '8/2 "%04x "';

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const formats = chooseFormats(options);
  let size = 0;
  for (let i = 0; i < formats.length; i++) size = max(size, formats[i].size);
  for (let i = 0; i < formats.length; i++) formats[i].stretch(size);

  const blocks = new Blocks(options.files, size);
  if (options.has("n")) blocks.limit = sizeArgument(options.value("n"), "length", 0, i64.MAX_VALUE, ANY_BASE);
  blocks.skip(sizeArgument(options.value("s", "0"), "offset", 0, i64.MAX_VALUE, ANY_BASE));
  const showsAll = options.has("v");
  const out = new ByteBuffer();
  while (showsAll ? blocks.next() : blocks.nextDifferent()) {
    for (let i = 0; i < formats.length; i++) formats[i].put(out, blocks);
    stdout.write(out.address, out.length);
    out.clear();
  }
  const final = finalUnit(formats);
  if (final && blocks.offset > 0) final.put(out, blocks, 0);
  stdout.write(out.address, out.length);
  return blocks.status;
}

function chooseFormats(options: Options): Format[] {
  const formats = new Array<Format>();
  for (let i = 0; i < options.given.length; i++) {
    const option = options.given[i];
    const classic = CLASSIC_OPTIONS.indexOf(option.name);
    if (classic >= 0) formats.push(classicFormat(CLASSIC_UNITS[classic]));
    if (option.name == "e") formats.push(new Format(option.value));
    if (option.name == "C") {
      formats.push(new Format('"%08_ax  " 8/1 "%02x " "  " 8/1 "%02x "'));
      formats.push(new Format('"  |" 16/1 "%_p" "|\n" "%08_Ax\n"'));
    }
  }
  return formats.length > 0 ? formats : [classicFormat(DEFAULT_UNIT)];
}

function classicFormat(unit: string): Format {
  return new Format(`"%07_ax " ${unit} "\n" "%07_Ax\n"`);
}

/** Of several units with %_A, only the last is shown. */
function finalUnit(formats: Format[]): Unit | null {
  let final: Unit | null = null;
  for (let i = 0; i < formats.length; i++) {
    const units = formats[i].units;
    for (let j = 0; j < units.length; j++) if (units[j].isFinal) final = units[j];
  }
  return final;
}

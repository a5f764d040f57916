import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { quoted } from "../lib/libc/stdio/err";
import { Input } from "../lib/libc/stdio/input";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ByteBuffer, NEWLINE } from "../lib/libc/string/bytes";
import { toUpper } from "../lib/libc/string/ctype";
import { BitOrder, Crc } from "../lib/libmd/crc";
import { CHECKSUM_OPTIONS, newDigest, sumOrCheck } from "../lib/libutil/filters/checksum";

const HELP = `usage: cksum [-cz] [-a ALGORITHM] [--untagged] [FILE...]

Prints the CRC and size of files, or another checksum.

  -a, --algorithm=NAME  crc, md5, sha1, sha224, sha256, sha384 or sha512
      --untagged        prints SUM  FILE, as md5sum does

Lacks: the algorithms sysv, bsd, blake2b and sm3.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP.replace("\n\nLacks", CHECKSUM_OPTIONS + "\nLacks"));
  const name = options.value("a", "crc");
  if (name != "crc" || options.has("c")) {
    let algorithm = "";
    for (let i = 0; i < name.length; i++) algorithm += String.fromCharCode(toUpper(name.charCodeAt(i)));
    if (options.has("a") && !newDigest(algorithm))
      options.usageError(`cannot use the algorithm ${quoted(name)}`);
    return sumOrCheck(options, options.has("a") ? algorithm : "", !options.has("untagged"));
  }
  const crc = new Crc(BitOrder.HighFirst);
  const files = options.files;
  let status = EXIT_SUCCESS;
  for (let i = 0; i < files.length; i++) if (!printCrc(files[i], crc, options)) status = EXIT_FAILURE;
  return status;
}

function printCrc(path: string, crc: Crc, options: Options): bool {
  const input = Input.open(path);
  if (!input) return false;
  let size: i64 = 0;
  for (crc.remainder = 0; input.nextChunk(); size += input.length) crc.update(input.address, input.length);
  if (!input.close()) return false;

  // The size follows the data, low byte first, in as few bytes as it needs.
  const trailer = new ByteBuffer();
  for (let rest = size; rest > 0; rest >>= 8) trailer.push(i32(rest));
  crc.update(trailer.address, trailer.length);
  stdout.put(`${~bswap<u32>(crc.remainder)} ${size}${options.operands.length > 0 ? " " + path : ""}`);
  stdout.putByte(options.has("z") ? 0 : NEWLINE);
  return true;
}

import { ACCESSPERMS, DEFFILEMODE } from "../../abi/stat";
import { EXIT_FAILURE, setFailureStatus } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { ByteBuffer, NEWLINE } from "../lib/libc/string/bytes";
import { getumask, Stat, stat } from "../lib/libc/sys/stat";
import { Blocks } from "../lib/libutil/filters/blocks";
import { BASE64, encode64, UUENCODE } from "../lib/libutil/filters/radix64";

const HELP = `usage: uuencode [-m] [FILE] NAME

Encodes a file as text, which uudecode turns into a file called NAME.

  -m, --base64  uses base64, and not the historical encoding
`;

const LINE_BYTES = 45;
const EX_USAGE = 64;

export function main(args: string[]): i32 {
  setFailureStatus(EX_USAGE);
  const options = new Options(args, HELP);
  const name = options.expectOperands(1, 2).pop();
  setFailureStatus(EXIT_FAILURE);
  const isBase64 = options.has("m");
  const path = options.files[0];
  const blocks = new Blocks([path], LINE_BYTES);
  let more = blocks.next();
  if (blocks.status) return blocks.status;

  const file: Stat | null = path == "-" ? null : stat(path);
  const mode = file ? file.mode & ACCESSPERMS : DEFFILEMODE & ~getumask();
  stdout.putLine(`${isBase64 ? "begin-base64" : "begin"} ${mode.toString(8)} ${name}`);
  for (const line = new ByteBuffer(); more; more = blocks.next()) {
    line.clear();
    if (!isBase64) line.push(UUENCODE.charCodeAt(blocks.length));
    encode64(line, blocks.address, blocks.length, isBase64 ? BASE64 : UUENCODE);
    line.push(NEWLINE);
    stdout.write(line.address, line.length);
  }
  if (!blocks.status) stdout.putLine(isBase64 ? "====" : "`\nend");
  return blocks.status;
}

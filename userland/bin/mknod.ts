import { AT_FDCWD } from "../../abi/fcntl";
import { S_IFBLK, S_IFCHR, S_IFIFO } from "../../abi/stat";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, diex, quoted, shown } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { ANY_BASE, parseInteger } from "../lib/libc/stdlib/number";
import { MAJOR_MAX, makedev, MINOR_MAX } from "../lib/libc/sys/device";
import { mknodat } from "../lib/libc/sys/names";
import { creationMode } from "../lib/libutil/files/mode";

const HELP = `usage: mknod [-m MODE] FILE b|c MAJOR MINOR
       mknod [-m MODE] FILE p

Makes a block device, a character device or a named pipe.

  -m, --mode=MODE  sets the mode, as chmod would from a=rw
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.expectOperands(2);
  const letter = operands[1].charAt(0);
  const type =
    letter == "p" ? S_IFIFO : letter == "b" ? S_IFBLK : letter == "c" || letter == "u" ? S_IFCHR : 0;
  if (type == 0) options.usageError(`invalid device type ${quoted(operands[1])}`);
  const count = type == S_IFIFO ? 2 : 4;
  options.expectOperands(count, count);

  const device =
    type == S_IFIFO ? 0 : makedev(deviceNumber(operands[2], MAJOR_MAX), deviceNumber(operands[3], MINOR_MAX));
  if (mknodat(AT_FDCWD, operands[0], type | creationMode(options), device) == FAILED) die(shown(operands[0]));
  return EXIT_SUCCESS;
}

function deviceNumber(text: string, most: i32): i32 {
  const number = parseInteger(text, ANY_BASE);
  if (number < 0 || number > most) diex(`invalid device number ${quoted(text)}`);
  return i32(number);
}

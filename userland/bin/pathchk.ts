import { Errno } from "../../abi/errno";
import { NAME_MAX, PATH_MAX } from "../../abi/limits";
import { errno } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { quoted, warn, warnx } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { isAlnum } from "../lib/libc/string/ctype";
import { lstat } from "../lib/libc/sys/stat";

const HELP = `usage: pathchk [-Pp] PATH...

Checks that paths are valid, or portable.

  -p                 checks against what every POSIX system allows, instead of this one
  -P                 also refuses a name that starts with a dash
      --portability  the same as -pP
`;

const POSIX_NAME_MAX = 14;
const POSIX_PATH_MAX = 256;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP, true);
  const paths = options.expectOperands(1);
  const both = options.has("portability");
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    if (!check(paths[i], both || options.has("p"), both || options.has("P"))) status = EXIT_FAILURE;
  }
  return status;
}

function check(path: string, isPortable: bool, refusesDashes: bool): bool {
  if (path == "") return warnx("empty file name");
  if (refusesDashes && ("/" + path).includes("/-"))
    return warnx(`leading '-' in a component of file name ${quoted(path)}`);
  for (let i = 0; isPortable && i < path.length; i++) {
    const byte = path.charCodeAt(i);
    if (byte <= i32(i8.MAX_VALUE) && (isAlnum(byte) || "/._-".includes(path.charAt(i)))) continue;
    return warnx(`non-portable character in file name ${quoted(path)}`);
  }
  if (!isPortable && !lstat(path) && errno != Errno.ENOENT) return warn(quoted(path));
  if (!fits(path, (isPortable ? POSIX_PATH_MAX : PATH_MAX) - 1, "file name")) return false;
  const names = path.split("/");
  for (let i = 0; i < names.length; i++) {
    if (!fits(names[i], isPortable ? POSIX_NAME_MAX : NAME_MAX, "file name component")) return false;
  }
  return true;
}

function fits(text: string, limit: i32, what: string): bool {
  return (
    text.length <= limit ||
    warnx(`limit ${limit} exceeded by length ${text.length} of ${what} ${quoted(text)}`)
  );
}

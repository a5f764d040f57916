import { X_OK } from "../../abi/fcntl";
import { getenv } from "../lib/libc/crt/environment";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { DEFAULT_PATH, pathCandidates } from "../lib/libc/sys/process";
import { access, stat } from "../lib/libc/sys/stat";

const HELP = `usage: which [-as] NAME...

Prints where in $PATH commands are.

  -a, --all  every place, and not just the first
  -s         only gives the status
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const names = options.expectOperands(1);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < names.length; i++) if (!locate(names[i], options)) status = EXIT_FAILURE;
  return status;
}

function locate(name: string, options: Options): bool {
  const searchPath = getenv("PATH");
  const candidates = pathCandidates(name, searchPath !== null ? searchPath : DEFAULT_PATH);
  let isFound = false;
  for (let i = 0; i < candidates.length && (!isFound || options.has("a")); i++) {
    const attributes = stat(candidates[i]);
    if (!attributes || !attributes.isRegular || access(candidates[i], X_OK) == FAILED) continue;
    if (!options.has("s")) stdout.putLine(candidates[i]);
    isFound = true;
  }
  return isFound;
}

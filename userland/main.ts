/** The bundled userland is one module. The name that it is run under says which program it is. */
import { findProgram } from "./generated/programs";
import { getArguments } from "./lib/libc/crt/environment";
import { exit, EXIT_NOT_FOUND } from "./lib/libc/crt/exit";
import { basename } from "./lib/libc/fs/path";
import { setProgramName, warnx } from "./lib/libc/stdio/err";

export { stack_bottom, stack_pointer } from "./lib/libc/crt/heap";

export function _start(): void {
  const args = getArguments();
  const name = args.length > 0 ? basename(args.shift()) : "";
  setProgramName(name);
  const main = findProgram(name);
  if (!main) warnx("no bundled program has this name");
  exit(main ? main(args) : EXIT_NOT_FOUND);
}

/** The bundled userland is one module. The name that it is run under says which program it is. */
import { findProgram } from "./generated/programs";
import { getArguments } from "./libc/environment";
import { setProgramName, warnx } from "./libc/err";
import { exit, EXIT_NOT_FOUND } from "./libc/exit";
import { basename } from "./libc/path";

export { stack_bottom, stack_pointer } from "./libc/heap";

export function _start(): void {
  const args = getArguments();
  const name = args.length > 0 ? basename(args.shift()) : "";
  setProgramName(name);
  const main = findProgram(name);
  if (!main) warnx("no bundled program has this name");
  exit(main ? main(args) : EXIT_NOT_FOUND);
}

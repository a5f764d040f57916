/** What runs before a bundled program's `main`, and after it. Each pack's generated `_start` comes here. */
import { basename } from "../fs/path";
import { setProgramName } from "../stdio/err";
import { getArguments } from "./environment";
import { exit } from "./exit";

/** The name in /bin of the file that was run, or that it is a copy of. `programName` is what it was called. */
export let bundledName = "";

export function start(name: string, main: (args: string[]) => i32): void {
  bundledName = name;
  const args = getArguments();
  setProgramName(args.length > 0 ? basename(args.shift()) : name);
  exit(main(args));
}

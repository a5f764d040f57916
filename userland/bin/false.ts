import { EXIT_FAILURE } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";

const HELP = `usage: false [IGNORED...]

Does nothing, and fails.
`;

export function main(args: string[]): i32 {
  if (args.length == 1 && args[0] == "--help") stdout.put(HELP);
  return EXIT_FAILURE;
}

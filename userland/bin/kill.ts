import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { stdout } from "../lib/libc/stdio/output";
import { complainAsProgram } from "../lib/libutil/builtins/complain";
import { killCommand, sendToPid } from "../lib/libutil/builtins/kill";

const HELP = `usage: kill [-s SIGNAL | -SIGNAL] PID...
       kill -l [STATUS...]

Sends a signal to processes, or for a negative PID to a process group.

  -s, -n, --signal=SIGNAL  sends this one, by name or number, rather than TERM
  -l, -L, --list           lists the signals, or converts between names and numbers or exit statuses
`;

export function main(args: string[]): i32 {
  if (args.length == 0 || args[0] != "--help") return killCommand(args, sendToPid, complainAsProgram);
  stdout.put(HELP);
  return EXIT_SUCCESS;
}

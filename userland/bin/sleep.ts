import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { Options } from "../lib/libc/stdlib/getopt";
import { nanosleep } from "../lib/libc/time/time";
import { durationArgument } from "../lib/libutil/process/duration";

const HELP = `usage: sleep SECONDS[s|m|h|d]...

Waits for the sum of the times, which may have fractions or be "infinity".
`;

export function main(args: string[]): i32 {
  const operands = new Options(args, HELP).expectOperands(1);
  const durations = new StaticArray<i64>(operands.length);
  for (let i = 0; i < operands.length; i++) durations[i] = durationArgument(operands[i]);
  for (let i = 0; i < operands.length; i++) nanosleep(durations[i]);
  return EXIT_SUCCESS;
}

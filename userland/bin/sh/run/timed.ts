/** The `time` keyword, and how the shell writes a length of time. */
import { Clock } from "../../../../abi/wasi";
import { tell } from "../../../lib/libc/stdio/err";
import { cpuTime } from "../../../lib/libc/sys/process";
import { clock_gettime, formatSeconds, MINUTE } from "../../../lib/libc/time/time";
import { report, unsupported } from "../state";
import { Timed } from "../syntax/tree";
import { variable } from "../variables";
import { evaluate } from "./evaluate";

/** The kernel does not tell user time from system time, so all of it counts as the first. */
export function runTimed(command: Timed): i32 {
  const isPortable = command.isPortable;
  if (!isPortable && variable("TIMEFORMAT").value !== null) report(unsupported("$TIMEFORMAT"));
  const start = clock_gettime(Clock.Monotonic);
  const usedBefore = cpuTime(false) + cpuTime(true);
  const status = evaluate(command.body);
  const real = figure("real", clock_gettime(Clock.Monotonic) - start, isPortable);
  const user = figure("user", cpuTime(false) + cpuTime(true) - usedBefore, isPortable);
  tell((isPortable ? "" : "\n") + real + user + figure("sys", 0, isPortable));
  return status;
}

function figure(label: string, time: i64, isPortable: bool): string {
  return isPortable ? `${label} ${formatSeconds(time, 2)}\n` : `${label}\t${duration(time, 3)}\n`;
}

/** As 1m2.5s. */
export function duration(time: i64, decimals: i32 = 6): string {
  return `${time / MINUTE}m${formatSeconds(time % MINUTE, decimals)}s`;
}

import { O_APPEND, O_CLOEXEC, O_CREAT, O_TRUNC, O_WRONLY, STDERR_FILENO } from "../../abi/fcntl";
import { Signal } from "../../abi/signal";
import { Clock } from "../../abi/wasi";
import { FAILED } from "../lib/libc/crt/errno";
import { setFailureStatus } from "../lib/libc/crt/exit";
import { die, shown } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { Dialect, unescaped } from "../lib/libc/string/escape";
import { open, writeString } from "../lib/libc/sys/files";
import { cpuTime, execOrExit, waitFor } from "../lib/libc/sys/process";
import { ignoreSignal } from "../lib/libc/sys/signal";
import { clock_gettime, formatSeconds, MINUTE } from "../lib/libc/time/time";
import { EXIT_WRAPPER_FAILED, forkOrExit } from "../lib/libutil/process/wrapper";

const HELP = `usage: time [-ap] [-f FORMAT] [-o FILE] COMMAND [ARGUMENT...]

Runs a command, and says how long it took.

  -p, --portability    in POSIX's format, which is the default
  -f, --format=FORMAT  with %e or %E for real time, %U user time, %S system time, %x status, %C command
  -o, --output=FILE    in place of standard error
  -a, --append         at its end

Lacks: figures for memory, and system time: the kernel's work counts as the user's.
`;

const POSIX_FORMAT = "real %e\nuser %U\nsys %S";
const CONVERSIONS = "eEUSxC%";
const DECIMALS = 2;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_WRAPPER_FAILED);
  const options = new Options(args, HELP, true);
  const command = options.expectOperands(1);
  const path = options.value("o", "standard error");
  const fd = options.has("o")
    ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC | (options.has("a") ? O_APPEND : O_TRUNC))
    : STDERR_FILENO;
  if (fd == FAILED) die(shown(path));

  const start = clock_gettime(Clock.Monotonic);
  const usedBefore = cpuTime(true);
  const child = forkOrExit();
  if (child == 0) execOrExit(command);
  // An interrupted command is reported like any other.
  ignoreSignal(Signal.SIGINT);
  ignoreSignal(Signal.SIGQUIT);
  const status = waitFor(child);
  const real = clock_gettime(Clock.Monotonic) - start;

  const clock = `${real / MINUTE}:${seconds(real % MINUTE).padStart("00.00".length, "0")}`;
  const values = [
    seconds(real),
    clock,
    seconds(cpuTime(true) - usedBefore),
    seconds(0),
    status.toString(),
    command.join(" "),
    "%",
  ];
  const format = options.last("pf") == "f" ? unescaped(options.value("f"), Dialect.Format) : POSIX_FORMAT;
  if (writeString(fd, expand(format, values) + "\n") == FAILED) die(shown(path));
  return status;
}

function seconds(time: i64): string {
  return formatSeconds(time, DECIMALS);
}

/** `values` are in the order of CONVERSIONS. An unknown conversion shows as a question mark. */
function expand(format: string, values: string[]): string {
  const parts = new Array<string>();
  for (let i = 0; i < format.length; i++) {
    if (format.charAt(i) != "%" || i + 1 == format.length) {
      parts.push(format.charAt(i));
    } else {
      const index = CONVERSIONS.indexOf(format.charAt(++i));
      parts.push(index < 0 ? "?" + format.charAt(i) : values[index]);
    }
  }
  return parts.join("");
}

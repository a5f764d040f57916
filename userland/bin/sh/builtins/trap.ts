import { NSIG, Signal } from "../../../../abi/signal";
import { FAILED } from "../../../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { stdout } from "../../../lib/libc/stdio/output";
import { decimalValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { parseSignal, SIGNAL_NAMES } from "../../../lib/libc/sys/signal";
import { singleQuoted } from "../characters";
import { EXIT_TRAP, setTrap, trapAction } from "../run/traps";
import { EXIT_ERROR, unsupported } from "../state";
import { complain, Flags } from "./arguments";

export function trap(args: string[]): i32 {
  const flags = Flags.parse(args, "p");
  if (!flags) return EXIT_ERROR;
  const shows = flags.has("p");
  if (args.length == 0) {
    for (let signal = 0; signal < NSIG; signal++) {
      const canBeTrapped = signal != Signal.SIGKILL && signal != Signal.SIGSTOP;
      if (shows ? canBeTrapped : trapAction(signal) !== null) show(signal);
    }
    return EXIT_SUCCESS;
  }

  const hasAction = !shows && args.length > 1 && decimalValue(args[0]) == NOT_DECIMAL;
  const action = hasAction ? args.shift() : "-";
  let status = EXIT_SUCCESS;
  for (let i = 0; i < args.length; i++) {
    const signal = parseCondition(args[i]);
    if (signal == FAILED) status = EXIT_FAILURE;
    else if (shows) show(signal);
    else setTrap(signal, action == "-" ? null : action);
  }
  return status;
}

function parseCondition(name: string): i32 {
  const signal = parseSignal(name);
  const isBashOnly = name == "ERR" || name == "DEBUG" || name == "RETURN";
  if (signal == FAILED) complain(isBashOnly ? unsupported(name) : `${name}: bad trap`);
  return signal;
}

function show(signal: i32): void {
  const action = trapAction(signal);
  const name = signal == EXIT_TRAP ? "EXIT" : SIGNAL_NAMES[signal];
  stdout.putLine(`trap -- ${action !== null ? singleQuoted(action) : "-"} ${name}`);
}

/** kill, for the program and for the shell, which also takes jobs. */
import { strerror } from "../../../../abi/errno";
import { NSIG, Signal } from "../../../../abi/signal";
import { errno, FAILED } from "../../libc/crt/errno";
import { EXIT_FAILURE, EXIT_SIGNAL_BASE, EXIT_SUCCESS } from "../../libc/crt/exit";
import { stdout } from "../../libc/stdio/output";
import { parseInteger } from "../../libc/stdlib/number";
import { isDigit } from "../../libc/string/bytes";
import { kill, parseSignal, SIGNAL_NAMES } from "../../libc/sys/signal";
import { Complain } from "./complain";

const USAGE = "usage: kill [-s SIGNAL | -SIGNAL] PID...";

/** Signals what `operand` names. Returns false if it could not, having complained. */
export type Send = (operand: string, signal: i32, complain: Complain) => bool;

export function killCommand(args: string[], send: Send, complain: Complain): i32 {
  const hasOption = args.length > 0 && args[0].startsWith("-") && args[0] != "--";
  const option = hasOption ? args.shift() : "";
  const isListing = option == "-l" || option == "-L" || option == "--list";
  const name = hasOption && !isListing ? signalNamedBy(option, args) : "";
  if (args.length > 0 && args[0] == "--") args.shift();
  if (isListing) return list(args, complain);

  const signal = hasOption ? parseSignal(name) : Signal.SIGTERM;
  if (signal == FAILED || args.length == 0) {
    if (signal == FAILED) complain(`'${name}': invalid signal`);
    complain(USAGE);
    return EXIT_FAILURE;
  }
  let status = EXIT_SUCCESS;
  for (let i = 0; i < args.length; i++) if (!send(args[i], signal, complain)) status = EXIT_FAILURE;
  return status;
}

function signalNamedBy(option: string, args: string[]): string {
  if (option == "-s" || option == "-n" || option == "--signal") return args.length > 0 ? args.shift() : "";
  if (option.startsWith("--signal=")) return option.substring("--signal=".length);
  const isAttached = option.startsWith("-s") && parseSignal(option.substring(1)) == FAILED;
  return option.substring(isAttached ? 2 : 1);
}

export function sendToPid(operand: string, signal: i32, complain: Complain): bool {
  const pid = parseInteger(operand);
  if (pid != i64(i32(pid))) complain(`'${operand}': invalid process id`);
  else if (kill(i32(pid), signal) == FAILED) complain(`${operand}: ${strerror(errno)}`);
  else return true;
  return false;
}

function list(operands: string[], complain: Complain): i32 {
  for (let signal = 1; operands.length == 0 && signal < NSIG; signal++) stdout.putLine(SIGNAL_NAMES[signal]);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < operands.length; i++) {
    const number = parseInteger(operands[i]);
    const signal = parseSignal(
      number > EXIT_SIGNAL_BASE ? (number - EXIT_SIGNAL_BASE).toString() : operands[i],
    );
    if (signal != FAILED) {
      stdout.putLine(isDigit(operands[i].charCodeAt(0)) ? SIGNAL_NAMES[signal] : signal.toString());
    } else {
      complain(`'${operands[i]}': invalid signal`);
      status = EXIT_FAILURE;
    }
  }
  return status;
}

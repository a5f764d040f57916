/** set and shift. */
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { stdout } from "../../../lib/libc/stdio/output";
import { countValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { isName, singleQuoted } from "../characters";
import { applyOptions, isOn, Option, setOption } from "../options";
import { updateJobControl } from "../run/job-control";
import { shell } from "../state";
import { sortedVariables } from "../variables";
import { refuse, skipEndOfOptions } from "./arguments";

export function set(args: string[]): i32 {
  if (args.length == 0) return listVariables();
  const wasMonitoring = isOn(Option.Monitor);
  const problem = applyOptions(args, false);
  if (isOn(Option.Monitor) != wasMonitoring) updateJobControl();
  if (problem != "") return refuse(problem);
  if (args.length == 0) return EXIT_SUCCESS;

  // A lone dash is the old way to end both the options and tracing.
  const isDash = args[0] == "-";
  if (isDash) {
    setOption(Option.Verbose, false);
    setOption(Option.XTrace, false);
  }
  if (isDash || args[0] == "--") args.shift();
  if (!isDash || args.length > 0) shell.positional = args;
  return EXIT_SUCCESS;
}

function listVariables(): i32 {
  const all = sortedVariables();
  for (let i = 0; i < all.length; i++) {
    const value = all[i].stored;
    if (value !== null && isName(all[i].name)) stdout.putLine(`${all[i].name}=${singleQuoted(value)}`);
  }
  return EXIT_SUCCESS;
}

export function shift(args: string[]): i32 {
  skipEndOfOptions(args);
  const count = args.length > 0 ? countValue(args[0]) : 1;
  if (count == NOT_DECIMAL) return refuse(`${args[0]}: not a number`);
  if (count > shell.positional.length) return shell.isBash ? EXIT_FAILURE : refuse("cannot shift that many");
  shell.positional.splice(0, count);
  return EXIT_SUCCESS;
}

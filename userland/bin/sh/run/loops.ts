/** Loops, and the catching of `break` and `continue`. */
import { EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { trim } from "../../../lib/libc/string/trim";
import { expandArithmetic } from "../expand/arithmetic";
import { expandString, expandWords } from "../expand/word";
import { shell, Unwinding } from "../state";
import { CountingFor, For, While } from "../syntax/tree";
import { evaluate, evaluateTested } from "./evaluate";
import { reapChildren } from "./wait";

/** Ends a `break` or `continue` that has reached its loop. Returns whether that loop goes on. */
function goesOn(): bool {
  // The loop may be waiting for a job to vanish, with only built-ins, none of which would reap it.
  reapChildren();
  const unwinding = shell.unwinding;
  if (unwinding != Unwinding.Break && unwinding != Unwinding.Continue) return unwinding == Unwinding.None;
  if (--shell.loopsToLeave > 0) return false;
  shell.unwinding = Unwinding.None;
  return unwinding == Unwinding.Continue;
}

export function runWhile(loop: While): i32 {
  let status = EXIT_SUCCESS;
  shell.loops++;
  do {
    const answer = evaluateTested(loop.condition);
    if (shell.unwinding) status = answer;
    else if ((answer == EXIT_SUCCESS) == loop.isUntil) break;
    else status = evaluate(loop.body);
  } while (goesOn());
  shell.loops--;
  return status;
}

export function runFor(loop: For): i32 {
  const values = loop.words ? expandWords(loop.words!) : shell.positional.slice();
  let status = EXIT_SUCCESS;
  shell.loops++;
  for (let i = 0; i < values.length && !shell.unwinding && loop.variable.assign(values[i]); i++) {
    status = evaluate(loop.body);
    if (!goesOn()) break;
  }
  shell.loops--;
  return status;
}

export function runCountingFor(loop: CountingFor): i32 {
  const condition = loop.condition.word;
  const isEndless = condition.isLiteral && trim(expandString(condition)) == "";
  let status = EXIT_SUCCESS;
  shell.loops++;
  expandArithmetic(loop.first);
  while ((isEndless || expandArithmetic(loop.condition) != 0) && !shell.unwinding) {
    status = evaluate(loop.body);
    if (!goesOn()) break;
    expandArithmetic(loop.step);
  }
  shell.loops--;
  return status;
}

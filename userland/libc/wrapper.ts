/** What the utilities that run another command have in common. */
import { die } from "./err";
import { FAILED } from "./errno";
import { fork } from "./process";

/** Their status when they fail themselves, so that it is told from most of the command's own. */
export const EXIT_WRAPPER_FAILED = 125;

export function forkOrExit(): i32 {
  const pid = fork();
  if (pid == FAILED) die("cannot fork");
  return pid;
}

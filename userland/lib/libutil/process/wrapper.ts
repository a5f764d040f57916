/** What the utilities that run another command have in common. */
import { FAILED } from "../../libc/crt/errno";
import { die } from "../../libc/stdio/err";
import { fork } from "../../libc/sys/process";

/** Their status when they fail themselves, so that it is told from most of the command's own. */
export const EXIT_WRAPPER_FAILED = 125;

export function forkOrExit(): i32 {
  const pid = fork();
  if (pid == FAILED) die("cannot fork");
  return pid;
}

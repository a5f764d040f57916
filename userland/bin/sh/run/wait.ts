/** Learns what has become of children, and tells the user. */
import { Errno } from "../../../../abi/errno";
import { WCONTINUED, WNOHANG, WUNTRACED } from "../../../../abi/process";
import { Signal } from "../../../../abi/signal";
import { errno, FAILED } from "../../../lib/libc/crt/errno";
import { tell } from "../../../lib/libc/stdio/err";
import { waitpid, waitStatus } from "../../../lib/libc/sys/process";
import { strsignal } from "../../../lib/libc/sys/signal";
import { isOn, Option } from "../options";
import { EXIT_ERROR, shell } from "../state";
import { Job, jobsByNumber, jobWith, liveChildren, State } from "./job";
import { controlsJobs, takeTerminalFrom } from "./job-control";
import { isDying, noteSignal, trapAction } from "./traps";

const ANY_CHILD = -1;

/** Records one change in any child, who may belong to `foreground`. Returns as waitpid does. */
export function collectChild(options: i32, foreground: Job | null = null): i32 {
  const pid = waitpid(ANY_CHILD, controlsJobs() ? options | WUNTRACED | WCONTINUED : options);
  if (pid <= 0) return pid;
  const job = foreground && foreground.childWith(pid) ? foreground : jobWith(pid);
  if (!job) return pid;
  job.record(pid, waitStatus);
  if (job == foreground) return pid;
  if (job.state == State.Stopped) job.enterTable();
  if (isOn(Option.Notify) && isOn(Option.Interactive) && !shell.isSubshell) announce(job);
  return pid;
}

export function reapChildren(): void {
  while (liveChildren > 0 && collectChild(WNOHANG) > 0);
}

/** Waits until `job` ends or stops, and returns its status. Traps wait too. */
export function waitInForeground(job: Job): i32 {
  if (job.children.length == 0) return EXIT_ERROR;
  while (job.state == State.Running || (job.state == State.Stopped && !job.hasOwnGroup)) {
    if (isDying()) return shell.status;
    if (collectChild(0, job) == FAILED && errno != Errno.EINTR) return EXIT_ERROR;
  }
  if (job.hasOwnGroup) takeTerminalFrom(job);

  const signal = job.decider.signal;
  if (job.state == State.Stopped) {
    job.enterTable();
    job.shownState = State.Stopped;
    if (isOn(Option.Interactive)) tell("\n" + job.describe());
  } else {
    job.leaveTable();
    if (signal && signal != Signal.SIGINT && signal != Signal.SIGPIPE) tell(strsignal(signal) + "\n");
  }
  // Ctrl-C went only to the job's group, but the user means it for the loop or list around the job too.
  const isInterrupted = signal == Signal.SIGINT && job.hasOwnGroup && isOn(Option.Interactive);
  if (isInterrupted && trapAction(signal) === null) noteSignal(signal);
  return shell.unwinding ? EXIT_ERROR : job.decider.status;
}

/** Notes that the user knows the state of `job`, which leaves the table if that is its last. */
export function markShown(job: Job): void {
  job.shownState = job.state;
  if (job.state == State.Done) job.retire();
}

function announce(job: Job): void {
  if (job.state == job.shownState) return;
  if (job.state != State.Running) tell(job.describe());
  markShown(job);
}

/** Before a prompt. */
export function announceJobs(): void {
  reapChildren();
  if (!controlsJobs()) return;
  const sorted = jobsByNumber();
  for (let i = 0; i < sorted.length; i++) announce(sorted[i]);
}

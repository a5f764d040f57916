/** Job control: a process group for each job, and the terminal for the one in the foreground. */
import { O_RDWR } from "../../../../abi/fcntl";
import { STATUS_CONTINUED } from "../../../../abi/process";
import { Disposition, SIG_BLOCK, SIG_SETMASK, Signal } from "../../../../abi/signal";
import { FAILED } from "../../../lib/libc/crt/errno";
import { open } from "../../../lib/libc/sys/files";
import { getpgid, getpid, setpgid } from "../../../lib/libc/sys/process";
import { dispositionOf, kill, sigbit, sigprocmask } from "../../../lib/libc/sys/signal";
import { tcgetattr, tcgetpgrp, tcsetattr, tcsetpgrp, Termios } from "../../../lib/libc/sys/terminal";
import { PrivateDescriptor } from "../descriptors";
import { isOn, Option } from "../options";
import { shell } from "../state";
import { Job, State } from "./job";
import { updateOwnSignals } from "./traps";

/** How often a shell that starts in the background stops itself before it does without the terminal. */
const FOREGROUND_ATTEMPTS = 100;

/** The controlling terminal, while job control is on and the shell has one. */
let terminal: PrivateDescriptor | null = null;
/** The process group that the shell was started in. */
let originalGroup = 0;
/** The terminal's settings before the foreground job had it. */
let shellModes: Termios | null = null;

export function controlsJobs(): bool {
  return isOn(Option.Monitor) && !shell.isSubshell;
}

/** Acts on a change in `set -m`. */
export function updateJobControl(): void {
  if (!controlsJobs()) releaseTerminal();
  else if (!terminal) acquireTerminal();
  updateOwnSignals();
}

function acquireTerminal(): void {
  const opened = PrivateDescriptor.replacing(open("/dev/tty", O_RDWR));
  if (!opened) return;
  originalGroup = getpgid(0);
  const mayWait = isOn(Option.Interactive) && dispositionOf(Signal.SIGTTIN) == Disposition.Default;
  for (let i = 0; mayWait && i < FOREGROUND_ATTEMPTS && tcgetpgrp(opened.fd) != originalGroup; i++) {
    kill(0, Signal.SIGTTIN);
  }
  if (tcgetpgrp(opened.fd) != originalGroup) {
    opened.release();
    return;
  }
  terminal = opened;
  setpgid(0, 0);
  giveTerminalTo(getpid());
}

/** Leaves things as they were found, before the shell exits or is replaced. */
export function releaseTerminal(): void {
  if (!terminal || shell.isSubshell) return;
  giveTerminalTo(originalGroup);
  setpgid(0, originalGroup);
  terminal!.release();
  terminal = null;
}

function giveTerminalTo(group: i32): void {
  if (!terminal) return;
  const mask = sigprocmask(SIG_BLOCK, sigbit(Signal.SIGTTOU));
  tcsetpgrp(terminal!.fd, group);
  sigprocmask(SIG_SETMASK, mask);
}

/** Called on both sides of a fork, since either may run first. `pid` is what fork returned. */
export function enterProcessGroup(job: Job, pid: i32): void {
  const isFirst = job.children.length == 0;
  const group = !isFirst ? job.firstPid : pid != 0 ? pid : getpid();
  setpgid(pid, group);
  if (isFirst && job.isForeground) giveTerminalTo(group);
}

/** Before each command line, so that a job that stops or is killed cannot leave the terminal raw. */
export function rememberModes(): void {
  if (terminal) shellModes = tcgetattr(terminal!.fd);
}

/** The settings that a job leaves when it exits are kept, since it may be `stty`. */
export function takeTerminalFrom(job: Job): void {
  if (!terminal) return;
  const fd = terminal!.fd;
  giveTerminalTo(getpgid(0));
  if (job.state == State.Stopped) job.modes = tcgetattr(fd);
  if (job.decider.signal == 0) rememberModes();
  else if (shellModes) tcsetattr(fd, shellModes!);
}

export function signalJob(job: Job, signal: i32): bool {
  if (job.hasOwnGroup) return kill(-job.firstPid, signal) != FAILED;
  let isSent = false;
  for (let i = 0; i < job.children.length; i++) {
    const child = job.children[i];
    if (child.state != State.Done && kill(child.pid, signal) != FAILED) isSent = true;
  }
  return isSent;
}

export function resume(job: Job, inForeground: bool): void {
  job.isForeground = inForeground;
  job.shownState = State.Running;
  job.enterTable();
  if (job.state == State.Done) return;
  if (inForeground && terminal && job.modes) tcsetattr(terminal!.fd, job.modes!);
  if (inForeground) giveTerminalTo(job.firstPid);
  signalJob(job, Signal.SIGCONT);
  for (let i = 0; i < job.children.length; i++) {
    if (job.children[i].state == State.Stopped) job.children[i].waitStatus = STATUS_CONTINUED;
  }
}

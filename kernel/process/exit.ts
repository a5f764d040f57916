/** The end of a process, and how its parent learns of it. */
import { Errno } from "../../abi/errno";
import { PATH_MAX } from "../../abi/limits";
import { STATUS_CODE_SHIFT, STATUS_CONTINUED, WCONTINUED, WNOHANG, WUNTRACED } from "../../abi/process";
import { SA_NOCLDSTOP, SA_NOCLDWAIT, Signal } from "../../abi/signal";
import { Layer } from "../../abi/trace";
import { vrele } from "../../vfs/lifecycle";
import { addressOf, copyBytes, findByte } from "../base/bytes";
import { showSignal } from "../base/generated/names";
import * as host from "../base/host";
import { copyout32 } from "../base/io/usermem";
import { removeFrom } from "../base/list";
import { onlySleep, sleepOn, wakeup } from "../base/sched/sleep";
import { curthread } from "../base/sched/thread";
import { event, Trace } from "../base/trace/points";
import { retireTracer } from "../base/trace/tracer";
import { forgetProcess, NO_PROCESS, NOTHING_TO_REPORT, Process } from "./process";
import { hangUpIfStranded, sessionOf } from "./session";
import { psignal, sigbit } from "./signal";
import { endThreads } from "./threads";

const EXIT_CODE_MASK = 0xff;

/** The process's own wish to end. */
export function exit(proc: Process, code: i32): Errno {
  return saveMappings(proc) || exitProcess(proc, code, 0);
}

/**
 * For a program that is about to go. The kernel can reach its memory only in one of its own calls.
 * Nobody is left to tell of an error, so the only one is WouldSleep.
 */
export function saveMappings(proc: Process): Errno {
  return curthread.inProgram ? onlySleep(proc.mappings.writeBack()) : Errno.OK;
}

/** Ends `proc`, by `signal` or, if that is 0, with `code`. Returns what its last call should. */
export function exitProcess(proc: Process, code: i32, signal: Signal): Errno {
  assert(!proc.isZombie, "a process ended twice");
  if (signal && Trace.noteAbout(proc, Layer.Signal, "killed")) event.arg("signal", showSignal(signal));
  const anchoredItsGroup = !proc.isHostTask && proc.group!.isAnchoredBy(proc);
  endThreads(proc);
  proc.isZombie = true;
  proc.stopped = false;
  releaseResources(proc);
  host.process_ended(proc.pid, code, signal);

  if (!proc.isHostTask) endSessionOf(proc);
  if (anchoredItsGroup) hangUpIfStranded(proc.group!);
  while (proc.children.length > 0) orphan(proc.children.pop());

  const parent = proc.parent;
  if (parent) notifyParent(proc, signal ? signal : (code & EXIT_CODE_MASK) << STATUS_CODE_SHIFT);
  if (!parent || !wantsZombies(parent)) reap(proc);
  return Errno.Gone;
}

function releaseResources(proc: Process): void {
  proc.signals.cancelAlarm();
  retireTracer(proc);
  proc.releaseMemory();
  proc.descriptors.closeAll();
  // A zombie keeps no more than its name.
  proc.args = copyBytes(
    addressOf(proc.args),
    findByte(addressOf(proc.args), min(proc.args.length, PATH_MAX), 0),
  );
  proc.environment = new StaticArray<u8>(0);
  vrele(proc.cwd);
  vrele(proc.root);
}

/** When the leader of a session ends, its terminal is taken from all who still have it open. */
function endSessionOf(proc: Process): void {
  const session = sessionOf(proc);
  const terminal = session.terminal;
  if (terminal && session.sid == proc.pid) terminal.hangUp();
}

function orphan(child: Process): void {
  const anchoredItsGroup = child.group!.isAnchoredBy(child);
  child.parent = null;
  if (child.isZombie) forgetProcess(child);
  else if (anchoredItsGroup) hangUpIfStranded(child.group!);
}

function wantsZombies(parent: Process): bool {
  const signals = parent.signals;
  return !(signals.ignored & sigbit(Signal.SIGCHLD)) && !(signals.flags[Signal.SIGCHLD] & SA_NOCLDWAIT);
}

/** `proc` has ended, stopped or continued, as `status` says. */
export function notifyParent(proc: Process, status: i32): void {
  proc.waitStatus = status;
  const parent = proc.parent;
  if (!parent) return;
  if (proc.isZombie || !(parent.signals.flags[Signal.SIGCHLD] & SA_NOCLDSTOP))
    psignal(parent, Signal.SIGCHLD);
  wakeup(parent.childChanged);
}

function reap(proc: Process): void {
  const parent = proc.parent;
  if (parent) {
    parent.childrenCpuTime += proc.cpuTime + proc.childrenCpuTime;
    removeFrom(parent.children, proc);
  }
  forgetProcess(proc);
}

/** `pid` is a child's, or -1 for any, or 0 for any in the caller's group, or a negated group id. */
export function sys_waitpid(proc: Process, pid: i32, options: i32, status: usize, result: usize): Errno {
  if (options & ~(WNOHANG | WUNTRACED | WCONTINUED)) return Errno.EINVAL;
  let hasCandidate = false;
  for (let i = 0; i < proc.children.length; i++) {
    const child = proc.children[i];
    if (!isSelected(child, pid, proc)) continue;
    hasCandidate = true;
    if (!hasNews(child, options)) continue;

    copyout32(child.waitStatus, status);
    child.waitStatus = NOTHING_TO_REPORT;
    if (child.isZombie) reap(child);
    return copyout32(child.pid, result);
  }
  if (!hasCandidate) return Errno.ECHILD;
  return options & WNOHANG ? copyout32(NO_PROCESS, result) : sleepOn(proc.childChanged);
}

function isSelected(child: Process, pid: i32, parent: Process): bool {
  if (pid > 0) return child.pid == pid;
  return pid == -1 || child.group!.pgid == (pid == 0 ? parent.group!.pgid : -pid);
}

function hasNews(child: Process, options: i32): bool {
  if (child.waitStatus == NOTHING_TO_REPORT) return false;
  return child.isZombie || (options & (child.waitStatus == STATUS_CONTINUED ? WCONTINUED : WUNTRACED)) != 0;
}

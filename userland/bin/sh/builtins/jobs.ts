/** jobs, fg, bg, wait and kill. */
import { Errno } from "../../../../abi/errno";
import { Signal } from "../../../../abi/signal";
import { errno, FAILED } from "../../../lib/libc/crt/errno";
import { EXIT_NOT_FOUND, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { stdout } from "../../../lib/libc/stdio/output";
import { countValue, NOT_DECIMAL } from "../../../lib/libc/stdlib/digits";
import { Complain } from "../../../lib/libutil/builtins/complain";
import { killCommand, sendToPid } from "../../../lib/libutil/builtins/kill";
import { Job, jobs, jobsByNumber, jobWith, rankedJob, State } from "../run/job";
import { controlsJobs, resume, signalJob } from "../run/job-control";
import { interruptedStatus, pendingSignals } from "../run/traps";
import { collectChild, markShown, reapChildren, waitInForeground } from "../run/wait";
import { EXIT_ERROR, shell } from "../state";
import { complain, Flags, refuse } from "./arguments";

/** The job that %n, %+, %-, %prefix or %?text names. Complains and returns null if there is not just one. */
function findJob(id: string): Job | null {
  const key = id.startsWith("%") ? id.substring(1) : id;
  const isRanked = key == "" || key == "%" || key == "+" || key == "-";
  let found = isRanked ? rankedJob(i32(key == "-")) : null;
  for (let i = 0; !isRanked && i < jobs.length; i++) {
    if (!isNamedBy(jobs[i], key)) continue;
    if (found) {
      complain(`${id}: more than one job matches`);
      return null;
    }
    found = jobs[i];
  }
  if (!found) complain(`${id}: no such job`);
  return found;
}

function isNamedBy(job: Job, key: string): bool {
  if (countValue(key) != NOT_DECIMAL) return job.number == countValue(key);
  return key.startsWith("?") ? job.text.includes(key.substring(1)) : job.text.startsWith(key);
}

export function listJobs(args: string[]): i32 {
  const flags = Flags.parse(args, "lprs", "nx");
  if (!flags) return EXIT_ERROR;
  reapChildren();
  const named = args.length == 0 ? jobsByNumber() : new Array<Job>();
  for (let i = 0; i < args.length; i++) {
    const job = findJob(args[i]);
    if (job) named.push(job);
  }
  const listed = new Array<Job>();
  const wanted = flags.prefers("r", "s") ? State.Running : State.Stopped;
  for (let i = 0; i < named.length; i++) {
    if (named[i].state == wanted || !(flags.has("r") || flags.has("s"))) listed.push(named[i]);
  }
  const onlyPids = flags.prefers("p", "l");
  for (let i = 0; i < listed.length; i++)
    stdout.put(onlyPids ? `${listed[i].firstPid}\n` : listed[i].describe(flags.has("l")));
  for (let i = 0; i < listed.length && !onlyPids; i++) markShown(listed[i]);
  return named.length < args.length ? EXIT_ERROR : EXIT_SUCCESS;
}

export function fg(args: string[]): i32 {
  return resumeJobs(args, true);
}

export function bg(args: string[]): i32 {
  return resumeJobs(args, false);
}

function resumeJobs(args: string[], inForeground: bool): i32 {
  if (!Flags.parse(args, "")) return EXIT_ERROR;
  if (!controlsJobs()) return refuse("job control is off");
  reapChildren();
  if (args.length == 0) args.push("%+");
  let status = EXIT_SUCCESS;
  for (let i = 0; i < args.length; i++) {
    const job = findJob(args[i]);
    if (!job) return EXIT_ERROR;
    if (!job.hasOwnGroup) return refuse(`${args[i]}: was started without job control`);
    stdout.putLine(inForeground ? job.text : `[${job.number}] ${job.text}`);
    stdout.flush();
    resume(job, inForeground);
    if (inForeground) status = waitInForeground(job);
    else shell.lastBackgroundPid = job.lastPid;
  }
  return status;
}

export function wait(args: string[]): i32 {
  const flags = Flags.parse(args, "n", "fp");
  if (!flags) return EXIT_ERROR;
  if (flags.has("n")) return waitForAny(args);
  if (args.length == 0) return waitForAll();
  let status = EXIT_SUCCESS;
  for (let i = 0; i < args.length; i++) {
    const isJobId = args[i].startsWith("%");
    const pid = countValue(args[i]);
    if (!isJobId && pid == NOT_DECIMAL) return refuse(`${args[i]}: not a process id`);
    const job = isJobId ? findJob(args[i]) : jobWith(pid);
    if (!job || job.isInherited) status = EXIT_NOT_FOUND;
    else if (!waitUnlessTrapped(job)) return interruptedStatus();
    else status = isJobId || pid == job.lastPid ? job.decider.status : job.childWith(pid)!.status;
  }
  return status;
}

function waitForAll(): i32 {
  const all = jobs.slice();
  for (let i = 0; i < all.length; i++)
    if (!all[i].isInherited && !waitUnlessTrapped(all[i])) return interruptedStatus();
  return EXIT_SUCCESS;
}

/** Returns the status of the first to end of the jobs that `ids` name, or of all jobs if there are no ids. */
function waitForAny(ids: string[]): i32 {
  const candidates = ids.length == 0 ? jobs.slice() : new Array<Job>();
  for (let i = 0; i < ids.length; i++) {
    const job = ids[i].startsWith("%") ? findJob(ids[i]) : jobWith(countValue(ids[i]));
    if (job) candidates.push(job);
  }
  do {
    let isAnyRunning = false;
    for (let i = 0; i < candidates.length; i++) {
      const job = candidates[i];
      if (job.isInherited) continue;
      if (job.state == State.Running) isAnyRunning = true;
      if (job.state != State.Done) continue;
      job.retire();
      return job.decider.status;
    }
    if (!isAnyRunning) return EXIT_NOT_FOUND;
  } while (awaitChange());
  return interruptedStatus();
}

/** Waits for news of any child. Returns false if a signal has come. */
function awaitChange(): bool {
  return !pendingSignals && (collectChild(0) != FAILED || errno == Errno.EINTR);
}

/** Returns false if a signal comes first. */
function waitUnlessTrapped(job: Job): bool {
  reapChildren();
  while (job.state == State.Running) {
    if (!awaitChange()) return false;
  }
  if (job.state == State.Done) job.leaveTable();
  return true;
}

export function kill(args: string[]): i32 {
  return killCommand(args, sendToJobOrPid, complain);
}

function sendToJobOrPid(operand: string, signal: i32, complain: Complain): bool {
  if (!operand.startsWith("%")) return sendToPid(operand, signal, complain);
  const job = findJob(operand);
  if (!job) return false;
  if (job.state == State.Done || !signalJob(job, signal)) return !refuse(`${operand}: the job has ended`);
  // A stopped job would not see the signal until it ran again.
  if (job.state == State.Stopped && (signal == Signal.SIGTERM || signal == Signal.SIGHUP))
    signalJob(job, Signal.SIGCONT);
  return true;
}

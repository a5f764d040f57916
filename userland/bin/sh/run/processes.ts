/** Makes processes: subshells, pipelines and background jobs. */
import { O_RDONLY, STDIN_FILENO, STDOUT_FILENO } from "../../../../abi/fcntl";
import { SIG_BLOCK, SIG_SETMASK } from "../../../../abi/signal";
import { FAILED } from "../../../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { tell } from "../../../lib/libc/stdio/err";
import { close, dup, moveDescriptor, open, pipe, PipeEnds } from "../../../lib/libc/sys/files";
import { fork } from "../../../lib/libc/sys/process";
import { sigprocmask } from "../../../lib/libc/sys/signal";
import { releasePrivateDescriptors } from "../descriptors";
import { SUBSHELL_DEPTH } from "../limits";
import { isOn, Option } from "../options";
import { EXIT_ERROR, raiseError, shell, withCause } from "../state";
import { Command, Kind, List, Wrapper } from "../syntax/tree";
import { forgetRandomSeed } from "../variables";
import { evaluate } from "./evaluate";
import { exitShell } from "./exit";
import { disownJobs, Job, liveChildren } from "./job";
import { controlsJobs, enterProcessGroup } from "./job-control";
import { forgetRedirections } from "./redirect";
import { hasTraps, ignoreInterrupts, ignoreStops, resetTraps } from "./traps";
import { reapChildren, waitInForeground } from "./wait";

const ALL_SIGNALS = -1;

/**
 * Forks a subshell, and returns true in it. The parent adds it to `job`, if there is one, or else
 * raises an error. Signals are blocked meanwhile, so that none meets the child with its parent's traps.
 */
export function forkInto(job: Job | null): bool {
  const mask = sigprocmask(SIG_BLOCK, ALL_SIGNALS);
  const pid = fork();
  if (pid == FAILED) raiseError(withCause("cannot fork"));
  else if (job && job.hasOwnGroup) enterProcessGroup(job, pid);
  if (pid > 0 && job) job.add(pid);
  if (pid == 0) {
    // A child in the shell's own group must not stop, for nothing could start it again.
    const mustNotStop = controlsJobs() && isOn(Option.Interactive) && !(job && job.hasOwnGroup);
    enterSubshell();
    if (mustNotStop) ignoreStops();
    if (job && !job.isForeground && !job.hasOwnGroup) ignoreInterrupts();
  }
  sigprocmask(SIG_SETMASK, mask);
  return pid == 0;
}

function enterSubshell(): void {
  shell.isSubshell = true;
  shell.depth += SUBSHELL_DEPTH;
  forgetRedirections();
  releasePrivateDescriptors();
  resetTraps();
  disownJobs();
  forgetRandomSeed();
}

/** Whether the shell has nothing left to do after its last command, not even a job to reap. */
export function mayReplaceShell(): bool {
  return !hasTraps() && !controlsJobs() && liveChildren == 0;
}

export function evaluateAndExit(command: Command): void {
  exitShell(evaluate(command, true));
}

export function runSubshell(command: Wrapper, isLast: bool): i32 {
  const job = new Job(command, true);
  if (isLast && mayReplaceShell()) enterSubshell();
  else if (!forkInto(job)) return waitInForeground(job);
  evaluateAndExit(command.body);
  return EXIT_ERROR;
}

export function runPipeline(pipeline: Command): i32 {
  const job = new Job(pipeline, true);
  startStages(job, pipeline, FAILED, FAILED);
  return waitInForeground(job);
}

export function runInBackground(command: Command): i32 {
  reapChildren();
  const job = new Job(command, false);
  startStages(job, command, FAILED, FAILED);
  if (job.children.length == 0) return EXIT_ERROR;
  job.enterTable();
  shell.lastBackgroundPid = job.lastPid;
  if (isOn(Option.Interactive) && !shell.isSubshell) tell(`[${job.number}] ${job.lastPid}\n`);
  return EXIT_SUCCESS;
}

/**
 * Starts a process for each stage of a pipeline, or one for any other command. Unless they are FAILED,
 * the last writes to `output`, and none keeps `unwanted` open. `output` is closed in the parent.
 */
export function startStages(job: Job, command: Command, output: i32, unwanted: i32): void {
  const stages = command.kind == Kind.Pipeline ? (command as List).commands : [command];
  let input = FAILED;
  for (let i = 0; i < stages.length && !shell.unwinding; i++) {
    const isLast = i == stages.length - 1;
    const ends: PipeEnds | null = isLast ? null : pipe();
    if (!isLast && !ends) {
      raiseError(withCause("cannot make a pipe"));
    } else if (forkInto(job)) {
      closeIfOpen(unwanted);
      if (ends) {
        closeIfOpen(output);
        close(ends.reader);
      }
      if (i == 0 && !job.isForeground && !job.hasOwnGroup) readFromNothing();
      connect(input, ends ? ends.writer : output);
      evaluateAndExit(stages[i]);
    }
    closeIfOpen(input);
    if (ends) close(ends.writer);
    input = ends ? ends.reader : FAILED;
  }
  closeIfOpen(input);
  closeIfOpen(output);
}

function readFromNothing(): void {
  close(STDIN_FILENO);
  open("/dev/null", O_RDONLY);
}

/** Makes them standard input and output. If the shell's own were closed, either may have the other's number. */
export function connect(input: i32, output: i32): void {
  if (output == STDIN_FILENO && input != FAILED) output = dup(output);
  if (input != FAILED) moveDescriptor(input, STDIN_FILENO);
  if (output != FAILED) moveDescriptor(output, STDOUT_FILENO);
}

function closeIfOpen(fd: i32): void {
  if (fd != FAILED) close(fd);
}

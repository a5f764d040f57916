/**
 * Jobs: the processes of one pipeline.
 *
 * A job exists from its first fork. It enters the table, and gets a number, if it is started in the
 * background or stops. It leaves when its end has been shown or waited for.
 */
import { STATUS_CONTINUED } from "../../../../abi/process";
import { EXIT_SIGNAL_BASE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { WEXITSTATUS, WIFEXITED, WIFSTOPPED, WSTOPSIG, WTERMSIG } from "../../../lib/libc/sys/process";
import { strsignal } from "../../../lib/libc/sys/signal";
import { Termios } from "../../../lib/libc/sys/terminal";
import { MAX_FINISHED_JOBS } from "../limits";
import { isOn, Option } from "../options";
import { Command } from "../syntax/tree";
import { controlsJobs } from "./job-control";

/** A job is in the first of these states that any of its processes is in. */
export enum State {
  Running,
  Stopped,
  Done,
}

export class Child {
  /** As waitpid last gave it. */
  waitStatus: i32 = STATUS_CONTINUED;

  constructor(readonly pid: i32) {}

  get state(): State {
    return this.waitStatus == STATUS_CONTINUED
      ? State.Running
      : WIFSTOPPED(this.waitStatus)
        ? State.Stopped
        : State.Done;
  }

  /** The signal that stopped or ended it, or 0. */
  get signal(): i32 {
    return this.state == State.Stopped ? WSTOPSIG(this.waitStatus) : WTERMSIG(this.waitStatus);
  }

  get status(): i32 {
    return WIFEXITED(this.waitStatus) ? WEXITSTATUS(this.waitStatus) : EXIT_SIGNAL_BASE + this.signal;
  }
}

/** The one that was last started, stopped or resumed is last. */
export const jobs = new Array<Job>();
const retired = new Array<Job>();
/** How many processes of this shell's own jobs have not been seen to end. */
export let liveChildren = 0;

export class Job {
  readonly children: Child[] = [];
  /** The n of %n; 0 outside the table. */
  number: i32 = 0;
  hasOwnGroup: bool = controlsJobs();
  /** A subshell can list its parent's jobs, but not wait for them. */
  isInherited: bool = false;
  /** The state that the user was last told of. */
  shownState: State = State.Running;
  /** The terminal's settings when it stopped. */
  modes: Termios | null = null;
  private readonly failsWithAny: bool = isOn(Option.PipeFail);

  constructor(
    private readonly command: Command | null,
    public isForeground: bool,
  ) {}

  add(pid: i32): void {
    this.children.push(new Child(pid));
    liveChildren++;
  }

  /** Notes what waitpid has said of one of its processes. */
  record(pid: i32, waitStatus: i32): void {
    const child = this.childWith(pid)!;
    if (child.state == State.Done) return;
    child.waitStatus = waitStatus;
    if (child.state == State.Done) liveChildren--;
  }

  /** Also the id of its process group, if it has its own. */
  get firstPid(): i32 {
    return this.children[0].pid;
  }

  get lastPid(): i32 {
    return this.children[this.children.length - 1].pid;
  }

  get text(): string {
    return this.command ? this.command!.text : "";
  }

  get state(): State {
    let state = State.Done;
    for (let i = 0; i < this.children.length; i++) state = min(state, this.children[i].state);
    return state;
  }

  /** The process whose status is the job's, once it is not running. */
  get decider(): Child {
    const state = this.state;
    for (let i = this.children.length - 1; i >= 0; i--) {
      const child = this.children[i];
      if (child.state == state && !(this.failsWithAny && child.status == EXIT_SUCCESS)) return child;
    }
    return this.children[this.children.length - 1];
  }

  childWith(pid: i32): Child | null {
    for (let i = 0; i < this.children.length; i++) if (this.children[i].pid == pid) return this.children[i];
    return null;
  }

  /** Also makes it the most recent. */
  enterTable(): void {
    this.leaveTable();
    if (this.number == 0) {
      makeRoom();
      for (let i = 0; i < jobs.length; i++) this.number = max(this.number, jobs[i].number);
      this.number++;
    }
    jobs.push(this);
  }

  leaveTable(): void {
    if (this.number == 0) return;
    if (jobs.includes(this)) jobs.splice(jobs.indexOf(this), 1);
    if (retired.includes(this)) retired.splice(retired.indexOf(this), 1);
  }

  /** Leaves the table, but `wait` can still ask for its status by process id. */
  retire(): void {
    this.leaveTable();
    if (retired.push(this) > MAX_FINISHED_JOBS) retired.shift();
  }

  /** + for the current job, - for the previous one, and otherwise a space. */
  get mark(): string {
    return this == rankedJob(0) ? "+" : this == rankedJob(1) ? "-" : " ";
  }

  /** Its line in the output of `jobs`. */
  describe(withPid: bool = false): string {
    const pid = withPid ? `${this.firstPid} ` : "";
    return `[${this.number}] ${this.mark} ${pid}${this.stateText.padEnd(STATE_WIDTH)} ${this.text}\n`;
  }

  private get stateText(): string {
    if (this.state == State.Running) return "Running";
    const decider = this.decider;
    if (decider.signal) return strsignal(decider.signal);
    return decider.status == EXIT_SUCCESS ? "Done" : `Done(${decider.status})`;
  }
}

const STATE_WIDTH = 23;

/** Forgets a parent's jobs, and the oldest finished ones if there are too many. */
function makeRoom(): void {
  let finished = 0;
  for (let i = jobs.length - 1; i >= 0; i--) {
    if (jobs[i].isInherited || (jobs[i].state == State.Done && ++finished > MAX_FINISHED_JOBS))
      jobs.splice(i, 1);
  }
}

export function disownJobs(): void {
  for (let i = 0; i < jobs.length; i++) jobs[i].isInherited = true;
  retired.length = 0;
  liveChildren = 0;
}

/** Rank 0 is the current job and rank 1 the previous. Stopped jobs come first, and then the most recent. */
export function rankedJob(rank: i32): Job | null {
  for (let pass = 0; pass < 2; pass++) {
    for (let i = jobs.length - 1; i >= 0; i--) {
      if ((jobs[i].state == State.Stopped) == (pass == 0) && rank-- == 0) return jobs[i];
    }
  }
  return null;
}

export function jobsByNumber(): Job[] {
  return jobs.slice().sort((left: Job, right: Job): i32 => left.number - right.number);
}

export function jobWith(pid: i32): Job | null {
  for (let i = jobs.length - 1; i >= 0; i--)
    if (!jobs[i].isInherited && jobs[i].childWith(pid)) return jobs[i];
  for (let i = retired.length - 1; i >= 0; i--) if (retired[i].childWith(pid)) return retired[i];
  return null;
}

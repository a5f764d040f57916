/**
 * Process groups and sessions. A group is a job, which signals from the keyboard reach as a whole.
 * A session is a login: the groups that share one controlling terminal. Each lasts while it has members.
 */
import { Signal } from "../../abi/signal";
import { Device } from "../../vfs/special";
import { removeFrom } from "../base/list";
import { Process } from "./process";
import { psignal } from "./signal";

/** What a session needs of its terminal. kernel/tty/ has the rest. */
export abstract class SessionTerminal extends Device {
  /** The one group of the session that may read. */
  foreground: ProcessGroup | null = null;

  /** It is /dev/pts/`number`. */
  constructor(readonly number: i32) {
    super();
  }

  /** The line has dropped, or the session is over. */
  abstract hangUp(): void;
}

export class Session {
  groupCount: i32 = 0;
  terminal: SessionTerminal | null = null;

  /** Its id is the pid of its leader. */
  constructor(readonly sid: i32) {}
}

export class ProcessGroup {
  readonly members: Process[] = [];

  constructor(
    readonly pgid: i32,
    readonly session: Session,
  ) {}

  /** No member has a parent that could continue it: one in the same session, but in another group. */
  get isOrphaned(): bool {
    for (let i = 0; i < this.members.length; i++) if (this.isAnchoredBy(this.members[i])) return false;
    return true;
  }

  isAnchoredBy(member: Process): bool {
    const parent = member.parent;
    return !member.isZombie && parent != null && parent.group != this && sessionOf(parent) == this.session;
  }
}

const groups = new Map<i32, ProcessGroup>();
const sessionIds = new Set<i32>();

export function sessionOf(proc: Process): Session {
  return proc.group!.session;
}

export function findGroup(pgid: i32): ProcessGroup | null {
  return groups.has(pgid) ? groups.get(pgid) : null;
}

/** Such an id cannot be a new pid, even after the process that it came from has gone. */
export function isGroupOrSessionId(id: i32): bool {
  return groups.has(id) || sessionIds.has(id);
}

export function startSession(proc: Process): void {
  sessionIds.add(proc.pid);
  startGroup(proc, new Session(proc.pid));
}

export function startGroup(proc: Process, session: Session): void {
  const group = new ProcessGroup(proc.pid, session);
  groups.set(group.pgid, group);
  session.groupCount++;
  joinGroup(proc, group);
}

export function joinGroup(proc: Process, group: ProcessGroup): void {
  if (proc.group == group) return;
  leaveGroup(proc);
  group.members.push(proc);
  proc.group = group;
}

export function leaveGroup(proc: Process): void {
  const group = proc.group;
  if (!group) return;
  proc.group = null;
  removeFrom(group.members, proc);
  if (group.members.length > 0) return;
  groups.delete(group.pgid);
  if (--group.session.groupCount == 0) sessionIds.delete(group.session.sid);
}

export function pgsignal(group: ProcessGroup | null, signal: Signal): void {
  for (let i = 0; group && i < group.members.length; i++) psignal(group.members[i], signal);
}

/** For a group that has just lost a tie to its session: if nobody could continue it, it is hung up. */
export function hangUpIfStranded(group: ProcessGroup): void {
  if (!group.members.some((member: Process): bool => member.stopped) || !group.isOrphaned) return;
  pgsignal(group, Signal.SIGHUP);
  pgsignal(group, Signal.SIGCONT);
}

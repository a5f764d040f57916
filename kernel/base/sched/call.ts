/**
 * What a system call remembers while it sleeps.
 *
 * A call that sleeps is made again from the top, so each must obey one rule: sleep only before the
 * first effect, or record the progress here. Nothing else outlasts the sleep.
 */
import { Errno } from "../../../abi/errno";
import { removeFrom } from "../list";

/** One thing that a call has done or has got hold of. Each place that needs one defines its own kind. */
export abstract class Progress {
  /** The call is over, or its thread has been killed: lets go of whatever it holds. */
  release(): void {}
}

const NOT_STARTED: i64 = -1;
const NO_FD = -1;

/** The system call that a thread is making, from its first attempt to its last. */
export class Call {
  /** This is not the first attempt. */
  resumed: bool = false;
  /** The bytes that earlier attempts have moved. */
  transferred: i32 = 0;
  /** The call is done, with `result`, but the process was stopped before it could return. */
  finished: bool = false;
  result: Errno = Errno.OK;
  /** The descriptors that it works on. No call has more than two. */
  firstFd: i32 = NO_FD;
  secondFd: i32 = NO_FD;
  readonly records: Progress[] = [];
  private startTime: i64 = NOT_STARTED;

  /** For a time-out: `now` as it was when the first attempt asked. */
  startedAt(now: i64): i64 {
    if (this.startTime == NOT_STARTED) this.startTime = now;
    return this.startTime;
  }

  noteDescriptor(fd: i32): void {
    if (this.firstFd == NO_FD) this.firstFd = fd;
    else if (this.firstFd != fd) this.secondFd = fd;
  }

  /** Keeps `record` until the call is over. */
  keep(record: Progress): void {
    this.records.push(record);
  }

  /** The record of this kind that an earlier attempt has kept. */
  find<T extends Progress>(): T | null {
    const records = this.records;
    for (let i = 0; i < records.length; i++) if (records[i] instanceof T) return records[i] as T;
    return null;
  }

  /** Releases `record` before its time. */
  drop(record: Progress): void {
    removeFrom(this.records, record);
    record.release();
  }

  /** Makes it ready for the thread's next call. */
  end(): void {
    this.resumed = this.finished = false;
    this.transferred = 0;
    this.firstFd = this.secondFd = NO_FD;
    this.startTime = NOT_STARTED;
    while (this.records.length > 0) this.records.pop().release();
  }
}

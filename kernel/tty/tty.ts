/** A terminal as programs see it: the line discipline, and the rules of job control around it. */
import { Errno } from "../../abi/errno";
import { O_NOCTTY } from "../../abi/fcntl";
import {
  FIONREAD,
  TIOCGETA,
  TIOCGPGRP,
  TIOCGPTN,
  TIOCGWINSZ,
  TIOCSCTTY,
  TIOCSETA,
  TIOCSETAF,
  TIOCSPGRP,
  TIOCSWINSZ,
} from "../../abi/ioctl";
import { POLLHUP, POLLIN, POLLOUT } from "../../abi/poll";
import { Signal } from "../../abi/signal";
import {
  ControlCharacter,
  ICANON,
  ISIG,
  ISTRIP,
  IXON,
  NOFLSH,
  TermiosField,
  TOSTOP,
  WinsizeField,
} from "../../abi/termios";
import { IO_NDELAY, Vnode } from "../../vfs/vnode";
import { VOP_REVOKE } from "../../vfs/vop";
import { addressOf } from "../base/bytes";
import { monotonic, NANOSECONDS_PER_MILLISECOND } from "../base/clock";
import { Uio } from "../base/io/uio";
import { copyin, copyout, copyout32, copyout64 } from "../base/io/usermem";
import { yieldProcessor } from "../base/sched/scheduler";
import { sleepOn, wakeup, watch, watchClock } from "../base/sched/sleep";
import { curthread, WaitChannel } from "../base/sched/thread";
import { blankRecord } from "../base/stack";
import { curproc, findProcess, Process } from "../process/process";
import { findGroup, pgsignal, Session, SessionTerminal } from "../process/session";
import { psignal, sigbit } from "../process/signal";
import { TtyInput } from "./input";
import { TtyOutput } from "./output";
import { Settings } from "./settings";

/** VTIME counts tenths of a second. */
const VTIME_UNIT = 100 * NANOSECONDS_PER_MILLISECOND;
const SEVEN_BITS = 0x7f;

export class Tty extends SessionTerminal {
  readonly settings: Settings;
  readonly output: TtyOutput;
  readonly input: TtyInput;
  /** Its node in /dev/pts, for as long as its master side is open. */
  vnode: Vnode | null = null;
  /** The session that it controls. */
  session: Session | null = null;
  openCount: i32 = 0;
  everOpened: bool = false;
  revoked: bool = false;
  /** Where programs wait, and where the master side does. */
  readonly forPrograms: WaitChannel = new WaitChannel("tty");
  readonly forMaster: WaitChannel = new WaitChannel("ptymaster");
  private windowSize: u64 = 0;
  private lastKeyTime: i64 = 0;

  constructor(number: i32) {
    super(number);
    const settings = new Settings();
    const output = new TtyOutput(settings);
    this.settings = settings;
    this.output = output;
    this.input = new TtyInput(settings, output);
  }

  get seekable(): bool {
    return false;
  }

  get isTerminal(): bool {
    return true;
  }

  /** The leader of a session that has no terminal gets the first that it opens. */
  open(flags: i32): Errno {
    if (this.revoked) return Errno.EIO;
    this.openCount++;
    this.everOpened = true;
    if (!(flags & O_NOCTTY)) this.control(curproc());
    return Errno.OK;
  }

  /** Output that it has accepted stays, for the master side to read. */
  close(_flags: i32): void {
    if (--this.openCount == 0) wakeup(this.forMaster);
  }

  /** Takes one key from the master side. The input must have room. */
  receive(byte: i32): void {
    if (this.settings.input(ISTRIP)) byte &= SEVEN_BITS;
    this.lastKeyTime = monotonic();
    if (this.input.quoting || !(this.controlFlow(byte) || this.raiseSignal(byte))) this.input.receive(byte);
    this.wakeAll();
  }

  read(uio: Uio, ioflags: i32): Errno {
    if (this.revoked || uio.resid == 0) return Errno.OK;
    const error = this.checkForeground(Signal.SIGTTIN);
    if (error) return error;
    if (ioflags & IO_NDELAY ? this.input.readable == 0 : !this.mayFinishRead(uio.resid)) {
      return ioflags & IO_NDELAY ? Errno.EAGAIN : sleepOn(this.forPrograms);
    }
    this.input.read(uio);
    wakeup(this.forMaster);
    return Errno.OK;
  }

  write(uio: Uio, ioflags: i32): Errno {
    if (this.revoked) return Errno.EIO;
    const error = this.settings.local(TOSTOP) ? this.checkForeground(Signal.SIGTTOU) : Errno.OK;
    if (error) return error;
    this.output.write(uio);
    wakeup(this.forMaster);
    if (uio.resid == 0) return Errno.OK;
    return ioflags & IO_NDELAY ? Errno.EAGAIN : sleepOn(this.forPrograms);
  }

  poll(events: i32): i32 {
    if (this.revoked) return POLLHUP;
    const ready = events & ((this.input.readable > 0 ? POLLIN : 0) | (this.output.hasRoom ? POLLOUT : 0));
    if (!ready) watch(this.forPrograms);
    return ready;
  }

  ioctl(request: i32, argument: usize): Errno {
    if (this.revoked) return Errno.EIO;
    switch (request) {
      case TIOCSETA:
      case TIOCSETAF:
        return this.checkForeground(Signal.SIGTTOU) || this.sharedIoctl(request, argument);
      case TIOCGPGRP:
        return this.controls(curproc()) ? copyout32(this.foreground!.pgid, argument) : Errno.ENOTTY;
      case TIOCSPGRP:
        return this.controls(curproc())
          ? this.checkForeground(Signal.SIGTTOU) || this.setForeground(argument)
          : Errno.ENOTTY;
      case TIOCSCTTY:
        return this.controls(curproc()) || this.control(curproc()) ? Errno.OK : Errno.EPERM;
      case FIONREAD:
        return copyout32(this.input.readable, argument);
      default:
        return this.sharedIoctl(request, argument);
    }
  }

  /** The requests that either side may make. */
  sharedIoctl(request: i32, argument: usize): Errno {
    // prettier-ignore
    switch (request) {
      case TIOCGETA: return copyout(addressOf(this.settings.record), argument, TermiosField.SIZEOF);
      case TIOCSETA: return this.setSettings(argument, false);
      case TIOCSETAF: return this.setSettings(argument, true);
      case TIOCGWINSZ: return copyout64(this.windowSize, argument);
      case TIOCSWINSZ: return this.setWindowSize(argument);
      case TIOCGPTN: return copyout32(this.number, argument);
      default: return Errno.ENOTTY;
    }
  }

  /** The session's leader and its foreground job are told. */
  hangUp(): void {
    const session = this.session;
    const leader: Process | null = session ? findProcess(session.sid) : null;
    if (leader) {
      psignal(leader, Signal.SIGHUP);
      psignal(leader, Signal.SIGCONT);
    }
    pgsignal(this.foreground, Signal.SIGHUP);
    pgsignal(this.foreground, Signal.SIGCONT);
    VOP_REVOKE(this.vnode!);
  }

  /** From now on, a read finds the end of the file, and all else is EIO. */
  revoke(): void {
    const session = this.session;
    if (session) session.terminal = null;
    this.session = null;
    this.foreground = null;
    this.revoked = true;
    this.output.held = false;
    this.wakeAll();
  }

  private wakeAll(): void {
    wakeup(this.forPrograms);
    wakeup(this.forMaster);
  }

  private controls(proc: Process): bool {
    const group = proc.group;
    return group != null && group.session == this.session;
  }

  /** Becomes the terminal of the session that `proc` leads, if both are free. */
  private control(proc: Process): bool {
    const group = proc.group;
    if (!group || this.session || group.session.terminal || group.session.sid != proc.pid) return false;
    group.session.terminal = this;
    this.session = group.session;
    this.foreground = group;
    return true;
  }

  /** A background job that wants the terminal is stopped, and tries again when it is continued. */
  private checkForeground(signal: Signal): Errno {
    const proc = curproc();
    if (!this.controls(proc) || proc.group == this.foreground) return Errno.OK;
    const isDeaf = (proc.signals.ignored | curthread.signalMask) & sigbit(signal);
    if (isDeaf) return signal == Signal.SIGTTIN ? Errno.EIO : Errno.OK;
    if (proc.group!.isOrphaned) return Errno.EIO;
    pgsignal(proc.group, signal);
    return curthread.interrupted ? Errno.ERESTART : yieldProcessor();
  }

  /** If not, and the wait has a time limit, it sets the clock. */
  private mayFinishRead(wanted: i32): bool {
    const available = this.input.readable;
    if (this.settings.local(ICANON)) return available > 0;
    const minimum = min(this.settings.get(ControlCharacter.VMIN), wanted);
    const patience = this.settings.get(ControlCharacter.VTIME) * VTIME_UNIT;
    if (available >= max(minimum, 1) || (minimum == 0 && patience == 0)) return true;
    if (patience == 0 || (minimum > 0 && available == 0)) return false;

    // With a minimum, the time runs from the last key; without, from the start of the read.
    const deadline = (minimum > 0 ? this.lastKeyTime : curthread.call.startedAt(monotonic())) + patience;
    watchClock(deadline);
    return monotonic() >= deadline;
  }

  /** Both return whether `byte` was one of theirs. */
  private controlFlow(byte: i32): bool {
    const stops = this.settings.is(byte, ControlCharacter.VSTOP);
    if (!this.settings.input(IXON) || !(stops || this.settings.is(byte, ControlCharacter.VSTART)))
      return false;
    this.output.held = stops;
    return true;
  }

  private raiseSignal(byte: i32): bool {
    const signal = this.settings.local(ISIG) ? this.signalFor(byte) : 0;
    if (!signal) return false;
    if (!this.settings.local(NOFLSH)) this.input.discard();
    this.output.held = false;
    this.input.echo(byte);
    pgsignal(this.foreground, signal);
    return true;
  }

  private signalFor(byte: i32): Signal {
    if (this.settings.is(byte, ControlCharacter.VINTR)) return Signal.SIGINT;
    if (this.settings.is(byte, ControlCharacter.VQUIT)) return Signal.SIGQUIT;
    return this.settings.is(byte, ControlCharacter.VSUSP) ? Signal.SIGTSTP : 0;
  }

  private setSettings(user: usize, discardInput: bool): Errno {
    const wasCanonical = this.settings.local(ICANON);
    const error = copyin(user, addressOf(this.settings.record), TermiosField.SIZEOF);
    if (error) return error;
    if (discardInput) this.input.discard();
    if (!wasCanonical && this.settings.local(ICANON)) this.input.findLines();
    if (!this.settings.input(IXON)) this.output.held = false;
    this.wakeAll();
    return Errno.OK;
  }

  private setWindowSize(user: usize): Errno {
    const record = blankRecord(WinsizeField.SIZEOF);
    const error = copyin(user, record, WinsizeField.SIZEOF);
    if (error || load<u64>(record) == this.windowSize) return error;
    this.windowSize = load<u64>(record);
    pgsignal(this.foreground, Signal.SIGWINCH);
    return Errno.OK;
  }

  private setForeground(user: usize): Errno {
    const record = blankRecord(sizeof<i32>());
    const error = copyin(user, record, sizeof<i32>());
    if (error) return error;
    const group = findGroup(load<i32>(record));
    if (!group || group.session != this.session) return Errno.EPERM;
    this.foreground = group;
    // A job that was reading when it lost the terminal must now be stopped.
    wakeup(this.forPrograms);
    return Errno.OK;
  }
}

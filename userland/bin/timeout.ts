import { WNOHANG } from "../../abi/process";
import { SIG_BLOCK, SIG_SETMASK, Signal } from "../../abi/signal";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SIGNAL_BASE, setFailureStatus } from "../lib/libc/crt/exit";
import { quoted, warnx } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import {
  execOrExit,
  setpgid,
  waitpid,
  waitStatus,
  WEXITSTATUS,
  WIFSIGNALED,
  WTERMSIG,
} from "../lib/libc/sys/process";
import {
  alarm,
  ignoreSignal,
  kill,
  parseSignal,
  sigaction,
  sigbit,
  SIGNAL_NAMES,
  sigprocmask,
  sigsuspend,
} from "../lib/libc/sys/signal";
import { durationArgument } from "../lib/libutil/process/duration";
import { EXIT_WRAPPER_FAILED, forkOrExit } from "../lib/libutil/process/wrapper";

const HELP = `usage: timeout [-fpv] [-s SIGNAL] [-k DURATION] DURATION COMMAND [ARGUMENT...]

Runs a command, and signals it if it takes too long; the status is then 124.

  -s, --signal=SIGNAL        in place of TERM
  -k, --kill-after=DURATION  sends KILL if it is still running this much later
  -f, --foreground           stays in the caller's process group, and signals only the command
  -p, --preserve-status      gives the command's status even so
  -v, --verbose              reports each signal sent
`;

const EXIT_TIMED_OUT = 124;
/** Those after the first two are passed on to the command. */
const WATCHED: StaticArray<Signal> = [
  Signal.SIGCHLD,
  Signal.SIGALRM,
  Signal.SIGHUP,
  Signal.SIGINT,
  Signal.SIGQUIT,
  Signal.SIGTERM,
];
const FIRST_PASSED_ON = 2;

/** The signals that have come and not been dealt with. */
let caught = 0;

function note(signal: i32): void {
  caught |= sigbit(signal);
}

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_WRAPPER_FAILED);
  const options = new Options(args, HELP, true);
  const operands = options.expectOperands(2);
  let signal = parseSignal(options.value("s", "TERM"));
  if (signal == FAILED) options.usageError(`${quoted(options.value("s"))}: invalid signal`);
  const duration = durationArgument(operands[0]);
  let grace = durationArgument(options.value("k", "0"));

  // In a group of its own, the command can be signalled together with its children.
  if (!options.has("f")) setpgid(0, 0);
  let watched = 0;
  for (let i = 0; i < WATCHED.length; i++) watched |= sigbit(WATCHED[i]);
  const mask = sigprocmask(SIG_BLOCK, watched);
  const child = forkOrExit();
  if (child == 0) {
    sigprocmask(SIG_SETMASK, mask);
    execOrExit(operands.slice(1));
  }
  for (let i = 0; i < WATCHED.length; i++) sigaction(WATCHED[i], note);
  // If the command is stopped for using the terminal, the clock must run on.
  ignoreSignal(Signal.SIGTTIN);
  ignoreSignal(Signal.SIGTTOU);
  alarm(duration);

  let timedOut = false;
  while (waitpid(child, WNOHANG) == 0) {
    caught = 0;
    sigsuspend(mask & ~watched);
    for (let i = FIRST_PASSED_ON; i < WATCHED.length; i++)
      if (caught & sigbit(WATCHED[i])) send(WATCHED[i], child, options);
    if (!(caught & sigbit(Signal.SIGALRM))) continue;
    timedOut = true;
    send(signal, child, options);
    signal = Signal.SIGKILL;
    alarm(grace);
    grace = 0;
  }
  const fatal = WIFSIGNALED(waitStatus) ? WTERMSIG(waitStatus) : 0;
  if (timedOut && !options.has("p") && fatal != Signal.SIGKILL) return EXIT_TIMED_OUT;
  return fatal ? EXIT_SIGNAL_BASE + fatal : WEXITSTATUS(waitStatus);
}

function send(signal: i32, child: i32, options: Options): void {
  if (options.has("v"))
    warnx(`sending signal ${SIGNAL_NAMES[signal]} to command ${quoted(options.operands[1])}`);
  kill(child, signal);
  if (!options.has("f")) {
    ignoreSignal(signal);
    kill(0, signal);
    // Ignoring it again drops this process's own copy, if that is blocked.
    ignoreSignal(signal);
    sigaction(signal, note);
  }
  if (signal != Signal.SIGSTOP) kill(options.has("f") ? child : 0, Signal.SIGCONT);
}

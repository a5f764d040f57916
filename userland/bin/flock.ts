import { Errno } from "../../abi/errno";
import { LOCK_EX, LOCK_NB, LOCK_SH, LOCK_UN, O_CREAT, O_NOCTTY, O_RDONLY } from "../../abi/fcntl";
import { Signal } from "../../abi/signal";
import { errno, FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS, setFailureStatus } from "../lib/libc/crt/exit";
import { die, shown } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { close, flock, open } from "../lib/libc/sys/files";
import { execOrExit, SHELL_PATH, waitFor } from "../lib/libc/sys/process";
import { alarm, sigaction } from "../lib/libc/sys/signal";
import { durationArgument } from "../lib/libutil/process/duration";
import { forkOrExit } from "../lib/libutil/process/wrapper";

const HELP = `usage: flock [-Fnosux] [-w SECONDS] [-E STATUS] FILE COMMAND [ARGUMENT...]
       flock [-Fnosux] [-w SECONDS] [-E STATUS] FILE -c SCRIPT
       flock [-nsux] [-w SECONDS] [-E STATUS] DESCRIPTOR

Locks a file while a command runs, or locks an open descriptor.

  -x, -e, --exclusive              takes an exclusive lock, which is the default
  -s, --shared                     takes a shared one
  -u, --unlock                     drops it
  -n, --nonblock, --nb             fails rather than wait
  -w, --timeout=SECONDS, --wait    fails after so long
  -E, --conflict-exit-code=STATUS  with this status in place of 1
  -o, --close                      keeps the descriptor from the command
  -F, --no-fork                    becomes the command
`;

/** From BSD's sysexits.h. */
const EX_USAGE = 64;
const EX_DATAERR = 65;
const EX_NOINPUT = 66;

export function main(args: string[]): i32 {
  setFailureStatus(EX_USAGE);
  const options = new Options(args, HELP, true);
  const target = options.expectOperands(1)[0];
  const command = commandOf(options);
  const conflictStatus = i32(integerArgument(options.value("E", "1"), "exit status", 0, u8.MAX_VALUE));
  const timeout = options.has("w") ? durationArgument(options.value("w")) : 0;
  const fd =
    command.length > 0 ? openLockFile(target) : i32(integerArgument(target, "descriptor", 0, i32.MAX_VALUE));
  if (!lock(fd, timeout, options)) return conflictStatus;
  if (command.length == 0) return EXIT_SUCCESS;

  const child = options.has("F") ? 0 : forkOrExit();
  if (child != 0) return waitFor(child);
  if (options.has("o")) close(fd);
  execOrExit(command);
  return unreachable();
}

function commandOf(options: Options): string[] {
  if (options.has("F") && options.has("o")) options.usageError("-F and -o together would hold no lock");
  const words = options.operands.slice(1);
  if (words.length == 0 || (words[0] != "-c" && words[0] != "--command")) return words;
  if (words.length != 2) options.usageError("-c takes exactly one argument");
  return [SHELL_PATH, "-c", words[1]];
}

function openLockFile(path: string): i32 {
  setFailureStatus(EX_NOINPUT);
  let fd = open(path, O_RDONLY | O_NOCTTY | O_CREAT);
  if (fd == FAILED && errno == Errno.EISDIR) fd = open(path, O_RDONLY);
  if (fd == FAILED) die(`cannot open lock file ${shown(path)}`);
  return fd;
}

/** False if somebody else is in the way. */
function lock(fd: i32, timeout: i64, options: Options): bool {
  const kind = options.last("xsu");
  const neverWaits = options.has("n") || (options.has("w") && timeout == 0);
  if (timeout > 0) {
    // The handler has only to interrupt the wait.
    sigaction(Signal.SIGALRM, (): void => {});
    alarm(timeout);
  }
  const result = flock(
    fd,
    (kind == "s" ? LOCK_SH : kind == "u" ? LOCK_UN : LOCK_EX) | (neverWaits ? LOCK_NB : 0),
  );
  alarm(0);
  setFailureStatus(EX_DATAERR);
  if (result == FAILED && errno != Errno.EAGAIN && errno != Errno.EINTR) die(shown(options.operands[0]));
  return result != FAILED;
}

/** Running a command with a pipe to it or from it. */
import { O_CLOEXEC, STDIN_FILENO, STDOUT_FILENO } from "../../../../abi/fcntl";
import { FAILED } from "../crt/errno";
import { close, moveDescriptor, pipe } from "../sys/files";
import { execOrExit, fork } from "../sys/process";

/** To finish with one, close `fd` and then wait for `pid`. */
export class Piped {
  constructor(
    readonly pid: i32,
    readonly fd: i32,
  ) {}
}

/** The pipe is the command's standard input if `toWrite`, and else its standard output. Null on failure. */
export function popen(argv: string[], toWrite: bool): Piped | null {
  const ends = pipe(O_CLOEXEC);
  if (!ends) return null;
  const theirs = toWrite ? ends.reader : ends.writer;
  const ours = toWrite ? ends.writer : ends.reader;
  const pid = fork();
  if (pid == 0) {
    moveDescriptor(theirs, toWrite ? STDIN_FILENO : STDOUT_FILENO);
    execOrExit(argv);
  }
  close(theirs);
  if (pid != FAILED) return new Piped(pid, ours);
  close(ours);
  return null;
}

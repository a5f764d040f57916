/** Command substitution and process substitution. */
import { Errno } from "../../../../abi/errno";
import { F_DUPFD } from "../../../../abi/fcntl";
import { errno, FAILED } from "../../../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { readFile } from "../../../lib/libc/stdio/input";
import { ByteBuffer, NEWLINE } from "../../../lib/libc/string/bytes";
import { close, fcntl, pipe, read } from "../../../lib/libc/sys/files";
import { FIRST_PRIVATE_FD } from "../descriptors";
import { expandString } from "../expand/word";
import { isOn, Option, setOption } from "../options";
import { raiseError, report, shell, withCause } from "../state";
import { Command, Kind, Redirect, Simple } from "../syntax/tree";
import { Word } from "../syntax/word";
import { Job } from "./job";
import { connect, evaluateAndExit, forkInto, startStages } from "./processes";
import { closeAfterCommand } from "./redirect";
import { noticeInterrupt } from "./traps";
import { waitInForeground } from "./wait";

const LEAST_READ = 128;

/** What `command` prints, without NULs and final newlines. A pipeline's stages are the shell's own children. */
export function captureOutput(command: Command): string {
  const file = onlyInputOf(command);
  if (file) return contentsOf(expandString(file));
  const ends = pipe();
  if (!ends) {
    raiseError(withCause("cannot make a pipe"));
    return "";
  }
  const job = new Job(command, true);
  job.hasOwnGroup = false;
  const wasTested = shell.isTested;
  const exitsOnError = isOn(Option.ErrExit);
  shell.isTested = false;
  if (shell.isBash) setOption(Option.ErrExit, false);
  startStages(job, command, ends.writer, ends.reader);
  setOption(Option.ErrExit, exitsOnError);
  shell.isTested = wasTested;

  const output = new ByteBuffer(LEAST_READ);
  noticeInterrupt();
  while (!shell.unwinding) {
    const count = read(ends.reader, output.reserve(LEAST_READ), output.capacity - output.length);
    if (count > 0) output.length += count;
    else if (count == FAILED && errno == Errno.EINTR) noticeInterrupt();
    else break;
  }
  close(ends.reader);
  shell.substitutionStatus = waitInForeground(job);
  noticeInterrupt();
  return trimmed(output);
}

function trimmed(output: ByteBuffer): string {
  const bytes = output.address;
  let length = 0;
  for (let i = 0; i < output.length; i++) {
    if (load<u8>(bytes + i) != 0) store<u8>(bytes + length++, load<u8>(bytes + i));
  }
  while (length > 0 && load<u8>(bytes + length - 1) == NEWLINE) length--;
  output.length = length;
  return output.toString();
}

/** The file in $(<file). */
function onlyInputOf(command: Command): Word | null {
  const redirections = command.redirections;
  if (command.kind != Kind.Simple || !redirections || redirections.length > 1) return null;
  const simple = command as Simple;
  const isBare = simple.words.length + simple.assignments.length == 0;
  return isBare && redirections[0].how == Redirect.Read && redirections[0].fd == 0
    ? redirections[0].target
    : null;
}

function contentsOf(path: string): string {
  const contents = readFile(path);
  shell.substitutionStatus = contents === null ? EXIT_FAILURE : EXIT_SUCCESS;
  if (contents !== null) return trimmed(new ByteBuffer(contents.length).put(contents));
  if (!shell.unwinding) report(withCause(`cannot open ${path}`));
  return "";
}

/** Starts `command`, and returns a path that reads its output, or else writes its input, until the current command ends. */
export function substituteProcess(command: Command, isRead: bool): string {
  const ends = pipe();
  const fd = ends ? fcntl(isRead ? ends.reader : ends.writer, F_DUPFD, FIRST_PRIVATE_FD) : FAILED;
  if (fd == FAILED) raiseError(withCause("cannot make a pipe"));
  if (!ends) return "";
  close(isRead ? ends.reader : ends.writer);
  if (fd != FAILED && forkInto(null)) {
    close(fd);
    connect(isRead ? FAILED : ends.reader, isRead ? ends.writer : FAILED);
    evaluateAndExit(command);
  }
  close(isRead ? ends.writer : ends.reader);
  if (fd != FAILED) closeAfterCommand(fd);
  return `/dev/fd/${fd}`;
}

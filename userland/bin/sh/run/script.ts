/** Reads commands and runs them, a line at a time: for scripts, `eval`, `.` and traps. */
import { O_RDONLY } from "../../../../abi/fcntl";
import { EXIT_SUCCESS } from "../../../lib/libc/crt/exit";
import { readFile } from "../../../lib/libc/stdio/input";
import { open } from "../../../lib/libc/sys/files";
import { stat } from "../../../lib/libc/sys/stat";
import { PrivateDescriptor } from "../descriptors";
import { SCRIPT_DEPTH } from "../limits";
import { EXIT_ERROR, shell, Unwinding } from "../state";
import { CleanedLines, DescriptorLines, Lines, TextLines } from "../syntax/lines";
import { Parser } from "../syntax/parser";
import { Source } from "../syntax/source";
import { evaluate } from "./evaluate";

/** Returns the status of the last command, or 0 if there was none. */
export function runSource(source: Source, isLast: bool): i32 {
  let status = EXIT_SUCCESS;
  while (!shell.unwinding) {
    const line = new Parser(source).parseLine();
    if (shell.unwinding)
      return (shell.status = shell.unwinding == Unwinding.Error ? EXIT_ERROR : shell.status);
    if (!line) break;
    if (line.commands.length > 0) {
      shell.depth += SCRIPT_DEPTH;
      status = evaluate(line, isLast && source.isExhausted);
      shell.depth -= SCRIPT_DEPTH;
    }
  }
  return status;
}

export function runText(text: string): i32 {
  const line = shell.line;
  const status = runSource(new Source(new TextLines(text), line), false);
  shell.line = line;
  return status;
}

export function scriptSource(lines: Lines): Source {
  const source = new Source(new CleanedLines(lines));
  source.isScript = true;
  return source;
}

/** Null, with `errno` set, on failure. A pipe or device is read only as its commands are needed. */
export function openScript(path: string): Lines | null {
  const file = stat(path);
  if (file && !file.isRegular && !file.isDirectory) {
    const descriptor = PrivateDescriptor.replacing(open(path, O_RDONLY));
    return descriptor ? new DescriptorLines(descriptor) : null;
  }
  const text = readFile(path);
  return text !== null ? new TextLines(text) : null;
}

/** As `.` does. */
export function runFile(path: string, lines: Lines): i32 {
  const file = shell.file;
  const line = shell.line;
  const loops = shell.loops;
  shell.file = path;
  shell.loops = 0;
  shell.calls++;
  const status = runSource(scriptSource(lines), false);
  shell.calls--;
  if (shell.unwinding == Unwinding.Return) shell.unwinding = Unwinding.None;
  lines.close();
  shell.file = file;
  shell.line = line;
  shell.loops = loops;
  return status;
}

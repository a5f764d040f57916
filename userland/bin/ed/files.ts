/** Moving lines between the buffer and files. A "file" whose name starts with ! is a shell command. */
import {
  O_APPEND,
  O_CLOEXEC,
  O_CREAT,
  O_RDONLY,
  O_TRUNC,
  O_WRONLY,
  SEEK_SET,
  STDIN_FILENO,
  STDOUT_FILENO,
} from "../../../abi/fcntl";
import { fail, FAILED } from "../../lib/libc/crt/errno";
import { shown, warn } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { Output, stdout } from "../../lib/libc/stdio/output";
import { tmpfile } from "../../lib/libc/stdio/temporary";
import { close, dup2, lseek, open } from "../../lib/libc/sys/files";
import { execOrExit, fork, SHELL_PATH, waitFor } from "../../lib/libc/sys/process";
import { Line } from "./buffer";
import { Scanner } from "./scanner";
import { Session } from "./session";

const NO_FILE_NAME = "No current filename";

/** A method that returns false or null has failed, and has told the session why. */
export class Files {
  /** The file that is meant when none is named. */
  name: string = "";
  private lastCommand: string = "";

  constructor(private readonly session: Session) {}

  /** Reads the name that ends a command. The first file to be named is remembered. */
  readName(command: Scanner): string | null {
    const isSeparate = command.next == "" || command.take(" \t");
    command.skipBlanks();
    if (isSeparate && command.take("!")) {
      const expanded = this.expand(command.rest());
      return expanded !== null ? "!" + expanded : null;
    }
    const name = command.next == "" ? this.name : command.rest();
    if (!isSeparate || name == "") {
      this.session.fail(isSeparate ? NO_FILE_NAME : "Unexpected command suffix");
      return null;
    }
    if (this.name == "") this.name = name;
    return name;
  }

  /** Adds the lines of a file after line `after`. */
  read(name: string, after: i32): bool {
    const fd = name.startsWith("!") ? this.outputOf(name.substring(1)) : open(name, O_RDONLY | O_CLOEXEC);
    if (fd == FAILED) return this.trouble(name, "Cannot open input file");
    const input = new Input(fd, name);
    const lines = new Array<Line>();
    let size: i64 = 0;
    let terminated = true;
    while (input.nextLine() && !this.session.isInterrupted) {
      lines.push(new Line(input.text));
      size += input.length + 1;
      terminated = input.terminated;
    }
    if (!input.close()) return this.session.fail("Cannot read input file");
    if (!this.session.mayGoOn()) return false;
    if (!terminated) stdout.putLine("Newline appended");
    this.session.buffer.replace(after, 0, lines);
    return this.report(size);
  }

  write(name: string, first: i32, last: i32, appends: bool): bool {
    const isCommand = name.startsWith("!");
    stdout.flush();
    const fd = isCommand
      ? tmpfile()
      : open(name, O_WRONLY | O_CREAT | O_CLOEXEC | (appends ? O_APPEND : O_TRUNC));
    if (fd == FAILED) return this.trouble(name, "Cannot open output file");
    const output = new Output(fd, false);
    let size: i64 = 0;
    for (let address = first; address <= last; address++) {
      const text = this.session.buffer.line(address).text;
      output.putLine(text);
      size += text.length + 1;
    }
    if (!output.flush()) fail(output.error);
    else if (isCommand && lseek(fd, 0, SEEK_SET) != FAILED) runShell(name.substring(1), fd, STDIN_FILENO);
    if (close(fd) == FAILED || output.error) return this.trouble(name, "Cannot write file");
    return this.report(size);
  }

  /** The ! command. */
  shell(text: string): bool {
    const expanded = this.expand(text);
    if (expanded === null) return false;
    runShell(expanded, STDIN_FILENO, STDIN_FILENO);
    if (!this.session.isScripted) stdout.putLine("!");
    return true;
  }

  /** In a shell command, a leading ! stands for the last one, and % for the file's name. */
  private expand(text: string): string | null {
    const parts = new Array<string>();
    let changed = false;
    for (let i = 0; i < text.length; i++) {
      let part = text.charAt(i);
      if (part == "\\") {
        part = text.charAt(++i) == "%" ? "%" : part + text.charAt(i);
      } else if (part == "%" || (part == "!" && i == 0)) {
        const missing = part == "%" ? NO_FILE_NAME : "No previous command";
        part = part == "%" ? this.name : this.lastCommand;
        if (part == "" && !this.session.fail(missing)) return null;
        changed = true;
      }
      parts.push(part);
    }
    this.lastCommand = parts.join("");
    if (changed) stdout.putLine(this.lastCommand);
    return this.lastCommand;
  }

  /** A descriptor from which what `command` printed can be read. */
  private outputOf(command: string): i32 {
    const fd = tmpfile();
    if (fd == FAILED) return FAILED;
    runShell(command, fd, STDOUT_FILENO);
    lseek(fd, 0, SEEK_SET);
    return fd;
  }

  private report(size: i64): bool {
    if (!this.session.isScripted) stdout.putLine(size.toString());
    return true;
  }

  private trouble(name: string, message: string): bool {
    warn(shown(name));
    return this.session.fail(message);
  }
}

/** Runs `command` with `fd` as its descriptor `target`, and waits for it. */
function runShell(command: string, fd: i32, target: i32): void {
  const pid = fork();
  if (pid == 0) {
    dup2(fd, target);
    execOrExit([SHELL_PATH, "-c", command]);
  }
  if (pid == FAILED) warn("fork");
  else waitFor(pid);
}

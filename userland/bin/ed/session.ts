/** What all parts of ed share: the buffer, the source of commands, and what is remembered between them. */
import { Errno } from "../../../abi/errno";
import { STDIN_FILENO } from "../../../abi/fcntl";
import { Input } from "../../lib/libc/stdio/input";
import { stdout } from "../../lib/libc/stdio/output";
import { yieldPoint } from "../../lib/libc/sys/sched";
import { Regex } from "../../lib/libregex/regex";
import { Buffer, Line } from "./buffer";

const MARKS = 26;

export class Session {
  readonly buffer: Buffer = new Buffer();
  readonly marks: Array<Line | null> = new Array<Line | null>(MARKS);
  lastRegex: Regex | null = null;
  /** Why the last command to fail did. */
  error: string = "";
  /** Set by SIGINT. */
  isInterrupted: bool = false;
  /** While a global command runs, the lines of its list that are yet to be read, last first. */
  commandList: string[] | null = null;

  private input: Input = new Input(STDIN_FILENO, "-");

  constructor(
    readonly regexFlags: i32,
    /** Whether to keep quiet about byte counts and shell commands. */
    readonly isScripted: bool,
  ) {}

  /** Returns false, so that a command can fail in one statement. */
  fail(message: string): bool {
    this.error = message;
    return false;
  }

  /** Each round of a long loop asks this. */
  mayGoOn(): bool {
    yieldPoint();
    return !this.isInterrupted || this.fail("Interrupt");
  }

  /** Null at the end, and if interrupted. */
  readLine(): string | null {
    const list = this.commandList;
    if (list) return list.length > 0 ? list.pop() : null;
    if (this.input.drained) stdout.flush();
    if (this.input.nextLine() && this.input.error == Errno.OK) return this.input.text;
    // A terminal can go on after either.
    this.input = new Input(STDIN_FILENO, "-");
    return null;
  }
}

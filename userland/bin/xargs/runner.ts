/** Runs xargs's commands, some at once, and sums up how they ended. */
import { Errno } from "../../../abi/errno";
import { O_CLOEXEC, O_RDONLY, STDIN_FILENO } from "../../../abi/fcntl";
import { errno, fail, FAILED } from "../../lib/libc/crt/errno";
import {
  _exit,
  exit,
  EXIT_CANNOT_RUN,
  EXIT_FAILURE,
  EXIT_NOT_FOUND,
  EXIT_SUCCESS,
} from "../../lib/libc/crt/exit";
import { die, shown, tell, warn, warnx } from "../../lib/libc/stdio/err";
import { Input } from "../../lib/libc/stdio/input";
import { Options } from "../../lib/libc/stdlib/getopt";
import { integerArgument } from "../../lib/libc/stdlib/number";
import { replaceAll } from "../../lib/libc/string/bytes";
import { isAlnum } from "../../lib/libc/string/ctype";
import { close, dup2, open, pipe, read, write } from "../../lib/libc/sys/files";
import {
  execvp,
  fork,
  waitpid,
  waitStatus,
  WEXITSTATUS,
  WIFSIGNALED,
  WTERMSIG,
} from "../../lib/libc/sys/process";

const EXIT_SOME_FAILED = 123;
const EXIT_GAVE_UP = 124;
const EXIT_KILLED = 125;
/** A command's way to tell xargs to give up. */
const STATUS_GIVE_UP = 255;
const TERMINAL_PATH = "/dev/tty";
/** Bytes that a trace shows without quotes, besides letters and digits. */
const PLAIN = "%+,-./:=@_{}";

export class Runner {
  hasRun: bool = false;
  private status: i32 = EXIT_SUCCESS;
  private readonly running: i32[] = [];
  private readonly parallelism: i32;
  private name: string = "";
  private terminal: Input | null = null;

  constructor(private readonly options: Options) {
    this.parallelism =
      i32(integerArgument(options.value("P", "1"), "number of processes", 0, i32.MAX_VALUE)) || i32.MAX_VALUE;
  }

  run(argv: string[]): void {
    this.hasRun = true;
    this.name = argv[0];
    if (this.options.last("tp") != "")
      tell(
        argv.map<string>((word: string): string => traced(word)).join(" ") +
          (this.options.has("p") ? "?..." : "\n"),
      );
    if (this.options.has("p") && !this.confirm()) return;
    this.start(argv);
    if (this.running.length >= this.parallelism) this.reap();
    if (this.status > EXIT_SOME_FAILED) exit(this.finish());
  }

  /** Waits for every command, and returns xargs's status. */
  finish(): i32 {
    while (this.running.length > 0) this.reap();
    return this.status;
  }

  private confirm(): bool {
    if (!this.terminal) this.terminal = Input.open(TERMINAL_PATH);
    const terminal = this.terminal;
    if (!terminal) exit(EXIT_FAILURE);
    return terminal!.nextLine() && (terminal!.text.startsWith("y") || terminal!.text.startsWith("Y"));
  }

  /** A failed exec sends its errno down a pipe that a successful one closes, so it is told from any status. */
  private start(argv: string[]): void {
    const report = pipe(O_CLOEXEC);
    if (!report) return die("cannot make a pipe");
    const error = memory.data(sizeof<i32>(), 4);
    let pid = fork();
    for (; pid == FAILED && this.running.length > 0; pid = fork()) this.reap();
    if (pid == FAILED) die("cannot fork");
    if (pid == 0) {
      if (this.redirectInput()) execvp(argv);
      store<i32>(error, errno);
      write(report.writer, error, sizeof<i32>());
      _exit(EXIT_FAILURE);
    }
    this.running.push(pid);
    close(report.writer);
    if (read(report.reader, error, sizeof<i32>()) > 0) {
      fail(load<i32>(error));
      this.status = errno == Errno.ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
      warn(shown(argv[0]));
    }
    close(report.reader);
  }

  /** The command must not eat the items. */
  private redirectInput(): bool {
    if (this.options.value("a", "-") != "-" && !this.options.has("o")) return true;
    const fd = open(this.options.has("o") ? TERMINAL_PATH : "/dev/null", O_RDONLY | O_CLOEXEC);
    return fd != FAILED && dup2(fd, STDIN_FILENO) != FAILED;
  }

  private reap(): void {
    // A process may have children from before it became xargs.
    let index = -1;
    while (index < 0) {
      const pid = waitpid(-1);
      if (pid == FAILED) die("cannot wait");
      index = this.running.indexOf(pid);
    }
    this.running.splice(index, 1);
    let status = waitStatus == 0 ? EXIT_SUCCESS : EXIT_SOME_FAILED;
    if (WIFSIGNALED(waitStatus)) {
      warnx(`${shown(this.name)}: terminated by signal ${WTERMSIG(waitStatus)}`);
      status = EXIT_KILLED;
    } else if (WEXITSTATUS(waitStatus) == STATUS_GIVE_UP) {
      warnx(`${shown(this.name)}: exited with status ${STATUS_GIVE_UP}; aborting`);
      status = EXIT_GAVE_UP;
    }
    this.status = max(this.status, status);
  }
}

/** In a form that a shell would read back. */
function traced(word: string): string {
  let i = 0;
  while (i < word.length && (isAlnum(word.charCodeAt(i)) || PLAIN.includes(word.charAt(i)))) i++;
  return i > 0 && i == word.length ? word : `'${replaceAll(word, "'", "'\\''")}'`;
}

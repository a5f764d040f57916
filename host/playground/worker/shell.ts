/** The shell on the page's terminal. There is one at a time. */
import { DEFAULT_PATH, SHELL } from "../../boot/base-system.js";
import type { ChildProcess, Machine, TerminalSize } from "../../index.js";
import { shareProcess } from "../../terminal/remote.js";
import { HOME, HOME_BIN } from "../names.js";

const ENVIRONMENT = {
  PATH: `${HOME_BIN}:${DEFAULT_PATH}`,
  PS1: String.raw`\[\e[1;34m\]\w\[\e[0m\] \$ `,
};

export class Shell {
  #child: ChildProcess | undefined;

  constructor(private readonly machine: Machine) {}

  /** Starts a login shell, serves it on `port`, and returns its pid. */
  start(terminal: TerminalSize, port: MessagePort): number {
    const spawnIn = (cwd: string): ChildProcess =>
      this.machine.spawn([SHELL, "-l"], { terminal, cwd, env: ENVIRONMENT });
    try {
      this.#child = spawnIn(HOME);
    } catch {
      // After `chmod 0 ~`, it takes a shell to put things right.
      this.#child = spawnIn("/");
    }
    shareProcess(this.#child, port);
    return this.#child.pid;
  }

  /** Ends the shell, and all that it has started. */
  kill(): void {
    this.#child?.killAll("SIGKILL");
  }

  /** Whether the shell itself would be the one to read what is typed now. */
  async hasTerminal(): Promise<boolean> {
    const pid = this.#child?.pid;
    const status = await this.machine.fs.readFile(`/proc/${pid}/status`, "utf8").catch(() => "");
    return status.includes(`\nTpgid:\t${pid}\n`);
  }
}

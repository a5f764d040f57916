/** The terminal pane: a shell, the buttons that type commands, and the keys that a phone lacks. */
import { messageOf } from "../../base/errors.js";
import "../../terminal/index.js";
import type { KwasiTerminal } from "../../terminal/index.js";
import { remoteProcess } from "../../terminal/remote.js";
import type { Remote } from "../rpc.js";
import type { Shell } from "../worker/shell.js";
import { button, byId, onClick } from "./dom.js";
import { nudge } from "./follow.js";
import { focusOn } from "./layout.js";
import { notice, warn } from "./messages.js";
import { aside, SUGGESTIONS, welcome } from "./welcome.js";

/** Ctrl-E and Ctrl-U. The shell keeps what they cut, for Ctrl-Y. */
const CUT_LINE = "\x05\x15";

const KEYS: readonly [label: string, name: string, keys: string][] = [
  ["Esc", "Esc", "\x1b"],
  ["Tab", "Tab", "\t"],
  ["^C", "Ctrl-C", "\x03"],
  ["^D", "Ctrl-D", "\x04"],
  ["^Z", "Ctrl-Z", "\x1a"],
  ["|", "Pipe", "|"],
  ["←", "Left", "\x1b[D"],
  ["↑", "Up", "\x1b[A"],
  ["↓", "Down", "\x1b[B"],
  ["→", "Right", "\x1b[C"],
];

export class Console {
  shellPid = 0;
  readonly #terminal = byId<KwasiTerminal>("terminal");
  /** Lets the next shell start without waiting for Enter. */
  #proceed: (() => void) | undefined;

  constructor(private readonly shell: Remote<Shell>) {
    for (const { label, command } of SUGGESTIONS) {
      const suggest = async (): Promise<void> => {
        if (!(await this.run(command))) warn("A program is using the terminal. Ctrl-C ends it.");
      };
      byId("suggestions").append(button({ class: "chip", title: command }, suggest, label));
    }
    for (const [label, name, keys] of KEYS)
      byId("keys").append(button({ "aria-label": name }, () => this.#terminal.type(keys), label));
    // The terminal must keep the focus, or the phone's keyboard would close.
    byId("keys").addEventListener("mousedown", (event) => event.preventDefault());
    onClick("new-shell", () => {
      this.#proceed?.();
      void this.shell.kill();
      focusOn("terminal");
    });
    this.#runShells().catch((error: unknown) =>
      notice(`The machine has stopped: ${messageOf(error)}. Reload the page to start it again.`),
    );
  }

  /** Types a command, unless some program would get it in place of the shell. */
  async run(command: string): Promise<boolean> {
    if (!(await this.shell.hasTerminal())) return false;
    this.#terminal.type(`${CUT_LINE}${command}\r`);
    focusOn("terminal");
    return true;
  }

  async #runShells(): Promise<never> {
    await this.#terminal.write(welcome(this.#terminal.size.cols));
    for (;;) {
      let isAskedFor = false;
      this.#proceed = () => (isAskedFor = true);
      await this.#runShell();
      const advice = isAskedFor ? "Here is another." : "Enter starts another.";
      await this.#terminal.write(`\r\n${aside(`The shell has ended. ${advice}`)}\r\n`);
      // Starting one unasked would spin, if ~/.profile ends it.
      if (!isAskedFor) await this.#enterPressed();
    }
  }

  async #runShell(): Promise<void> {
    const { port1, port2 } = new MessageChannel();
    this.shellPid = await this.shell.start(this.#terminal.size, port2);
    const child = remoteProcess(port1);
    const watch = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        controller.enqueue(chunk);
        nudge();
      },
    });
    await this.#terminal.attach({ ...child, stdout: child.stdout.pipeThrough(watch) });
    await child.wait();
  }

  /** Listens as a process would, so that it works with a phone's keyboard too. */
  #enterPressed(): Promise<void> {
    return new Promise((resolve) => {
      this.#proceed = resolve;
      const stdin = new WritableStream({ write: (keys) => (keys === "\r" ? resolve() : undefined) });
      void this.#terminal.attach({ stdin, stdout: new ReadableStream(), resize: () => undefined });
    });
  }
}

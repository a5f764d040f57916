/** <kwasi-terminal>: a terminal, with a machine of its own unless it is given a process. */
import type { TerminalSize } from "../api/command/options.js";
import type { Data } from "../base/bytes.js";
import { messageOf } from "../base/errors.js";
import type { BootOptions } from "../boot/options.js";
import { optionsInMarkup } from "./markup.js";
import type { TerminalProcess } from "./remote.js";
import { Screen } from "./screen.js";
import { WorkerMachine } from "./worker-machine.js";

const RESET = "\x1bc";
const DIM = "\x1b[2m";
const PLAIN = "\x1b[0m";

/** A docs site imports its modules in Node too, to render its pages. */
const Base = globalThis.HTMLElement ?? Object;

/** Sends "exit", with the result as its `detail`, and "error", an ErrorEvent, when its machine fails. */
export class KwasiTerminal extends Base {
  static readonly observedAttributes = ["theme", "screen-reader"];

  readonly #screen = new Screen(this);
  #options: BootOptions = {};
  #files: Readonly<Record<string, Data>> = {};
  /** Aborting it closes the element's own machine. */
  #session: AbortController | undefined;
  /** Settles when the last machine has closed, and so has let go of its disks. */
  #closed: Promise<void> = Promise.resolve();
  #isAttached = false;

  constructor() {
    super();
    // What a page set before the element was defined would hide these accessors.
    for (const name of ["options", "files"]) {
      const early = Object.getOwnPropertyDescriptor(this, name);
      if (early && Reflect.deleteProperty(this, name)) Reflect.set(this, name, early.value);
    }
  }

  /** The options of `boot`, other than `commands`. Setting them starts a running machine afresh. */
  get options(): BootOptions {
    return this.#options;
  }

  set options(options: BootOptions) {
    this.#options = options;
    if (this.#session) this.restart();
  }

  /** Files besides those in `options` and the element's children. Setting them starts afresh too. */
  get files(): Readonly<Record<string, Data>> {
    return this.#files;
  }

  set files(files: Readonly<Record<string, Data>>) {
    this.#files = files;
    if (this.#session) this.restart();
  }

  get size(): TerminalSize {
    return this.#screen.size;
  }

  /** What is on the screen, and what has scrolled off it. */
  get text(): string {
    return this.#screen.text;
  }

  /** Sends `keys` as if they had been typed. Enter is "\r". */
  type(keys: string): void {
    this.#screen.type(keys);
  }

  /** Draws `data` as if a program had written it. A new line is "\r\n". */
  write(data: string | Uint8Array): Promise<void> {
    return this.#screen.write(data);
  }

  override focus(): void {
    this.#screen.focus();
  }

  /** Joins the terminal to `process`, and hangs up on the one before. Resolves when its output ends. */
  attach(process: TerminalProcess): Promise<void> {
    this.#stop();
    this.#isAttached = true;
    return this.#screen.attach(process);
  }

  /** Clears the screen, and boots a new machine. */
  restart(): void {
    this.#stop();
    this.#isAttached = false;
    void this.#screen.write(RESET);
    this.#screen.status = "loading";
    const { signal } = (this.#session = new AbortController());
    this.#closed = this.#closed
      .then(() => this.#runMachine(signal))
      .catch((error: unknown) => void (signal.aborted || this.#fail(error)));
  }

  /** @internal */
  connectedCallback(): void {
    this.#screen.show();
    if (!this.#session && !this.#isAttached && !this.hasAttribute("manual")) this.restart();
  }

  /** @internal */
  disconnectedCallback(): void {
    this.#screen.hide();
    // An element that is only being moved keeps its machine.
    queueMicrotask(() => {
      if (this.isConnected || this.#isAttached) return;
      this.#stop();
      this.#screen.discard();
    });
  }

  /** @internal */
  attributeChangedCallback(): void {
    this.#screen.restyle();
  }

  #stop(): void {
    this.#session?.abort();
    this.#session = this.#screen.onIdleEnter = undefined;
    this.#screen.status = "";
    this.#screen.hangUp();
  }

  async #runMachine(signal: AbortSignal): Promise<void> {
    const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve));
    const markup = await optionsInMarkup(this, signal);
    if (signal.aborted) return;
    const files = { ...markup.files, ...this.#options.files, ...this.#files };
    const mounts = { ...markup.mounts, ...this.#options.mounts };
    const machine = await WorkerMachine.boot({ ...markup, ...this.#options, files, mounts }, (notice) => {
      if ("warning" in notice) this.#tell(`kwasi: ${notice.warning}`);
      else if (!signal.aborted) this.#screen.status = notice.status;
    });
    try {
      if (!signal.aborted) this.#screen.status = "";
      await Promise.race([stopped, this.#runCommands(machine, signal)]);
    } finally {
      await machine.close();
    }
  }

  /** Runs the command, and again whenever the user asks, until `signal` is aborted. */
  async #runCommands(machine: WorkerMachine, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const command = this.getAttribute("command");
      const child = await machine.spawn(command ? ["sh", "-c", "--", command] : ["sh"], this.size);
      if (signal.aborted) return;
      await this.#screen.attach(child);
      const result = await child.wait();
      if (signal.aborted) return;
      const again = new Promise<void>((resolve) => (this.#screen.onIdleEnter = resolve));
      this.#tell(`[exit status ${result.exitCode}; press Enter to run again]`);
      this.dispatchEvent(new CustomEvent("exit", { detail: result }));
      await again;
    }
  }

  #fail(error: unknown): void {
    this.#screen.status = "";
    this.#tell(`kwasi: ${messageOf(error)}`);
    this.#tell("[press Enter to try again]");
    this.#screen.onIdleEnter = () => this.restart();
    this.dispatchEvent(new ErrorEvent("error", { error, message: messageOf(error) }));
  }

  /** A message may quote a name, whose control characters must not act on the terminal. */
  #tell(message: string): void {
    void this.#screen.write(`\r\n${DIM}${message.replace(/\p{Cc}/gu, "?")}${PLAIN}\r\n`);
  }
}

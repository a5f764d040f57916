/** What the user sees and types into: xterm.js, filling an element, and joined to one process at a time. */
import type { TerminalSize } from "../api/command/options.js";
import type { TerminalProcess } from "./remote.js";
import { themeFor } from "./themes.js";
import { FitAddon, Terminal, XTERM_CSS } from "./xterm.js";

const SCROLLBACK_LINES = 5000;
/** More output than this is not read until it has been drawn, so that ^C shows at once in a flood. */
const UNDRAWN_BYTES_MAX = 32 << 10;

const STYLE = `
  :host { display: block; height: 24rem; font: 14px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
  :host([hidden]) { display: none; }
  .frame { box-sizing: border-box; height: 100%; padding: 0.6em 0 0.6em 0.8em; border-radius: inherit;
    contain: strict; direction: ltr; text-align: left; }
  .grid { height: 100%; }
  .status { position: absolute; right: 1.5em; bottom: 0.5em; background: inherit; font-style: italic; }
  .xterm .xterm-viewport { background: none; overflow: hidden; }`;

interface Connection {
  readonly process: TerminalProcess;
  readonly input: WritableStreamDefaultWriter<Uint8Array | string>;
  readonly output: ReadableStreamDefaultReader<Uint8Array>;
}

function division(className: string): HTMLElement {
  return Object.assign(document.createElement("div"), { className });
}

export class Screen {
  /** Is called when Enter is pressed with no process to take it. */
  onIdleEnter: (() => void) | undefined;
  readonly #fit = new FitAddon();
  #xterm = this.#newXterm();
  readonly #frame = division("frame");
  readonly #grid = division("grid");
  readonly #status = division("status");
  readonly #prefersDark = matchMedia("(prefers-color-scheme: dark)");
  readonly #resizes = new ResizeObserver(() => this.restyle());
  readonly #restyle = (): void => this.restyle();
  #connection: Connection | undefined;
  #lastKey = "";

  constructor(private readonly element: HTMLElement) {
    const style = Object.assign(document.createElement("style"), { textContent: XTERM_CSS + STYLE });
    this.#frame.part.add("frame");
    this.#frame.append(this.#grid, this.#status);
    element.attachShadow({ mode: "open", delegatesFocus: true }).append(style, this.#frame);
  }

  /** The element has joined a document. */
  show(): void {
    if (!this.#xterm.element) this.#xterm.open(this.#grid);
    this.restyle();
    this.#resizes.observe(this.#frame);
    this.#prefersDark.addEventListener("change", this.#restyle);
  }

  hide(): void {
    this.#resizes.disconnect();
    this.#prefersDark.removeEventListener("change", this.#restyle);
  }

  /** Once shown, an xterm listens to the window, which so keeps it and the element alive. A new one does not. */
  discard(): void {
    this.#xterm.dispose();
    this.#xterm = this.#newXterm();
  }

  /** Takes up the element's theme, font and size. */
  restyle(): void {
    if (!this.element.isConnected) return;
    const style = getComputedStyle(this.element);
    const name = this.element.getAttribute("theme");
    const theme = themeFor(name === "dark" || (name !== "light" && this.#prefersDark.matches), style);
    Object.assign(this.#frame.style, { background: theme.background, color: theme.foreground });
    this.#xterm.options = {
      theme,
      fontFamily: style.fontFamily,
      fontSize: parseFloat(style.fontSize),
      screenReaderMode: this.element.hasAttribute("screen-reader"),
    };
    // A hidden terminal keeps the size that it had.
    if (this.#frame.clientWidth > 0 && this.#frame.clientHeight > 0) this.#fit.fit();
  }

  /** A few words in the corner, which leave the program's screen alone. */
  set status(text: string) {
    this.#status.textContent = text;
  }

  get size(): TerminalSize {
    return { cols: this.#xterm.cols, rows: this.#xterm.rows };
  }

  get text(): string {
    const buffer = this.#xterm.buffer.active;
    let text = "";
    for (let row = 0; row < buffer.length; row++) {
      const wraps = buffer.getLine(row + 1)?.isWrapped;
      text += buffer.getLine(row)!.translateToString(!wraps) + (wraps ? "" : "\n");
    }
    return text.replace(/\n+$/, "");
  }

  focus(): void {
    this.#xterm.focus();
  }

  type(keys: string): void {
    // Keys that arrive after the process has ended go nowhere.
    if (this.#connection) this.#connection.input.write(keys).catch(() => undefined);
    else if (keys.includes("\r")) this.onIdleEnter?.();
  }

  /** Resolves when `data` has been drawn. */
  write(data: string | Uint8Array): Promise<void> {
    return new Promise((resolve) => this.#xterm.write(data, resolve));
  }

  /** Resolves when the output of `process` has ended, or another process has taken its place. */
  async attach(process: TerminalProcess): Promise<void> {
    this.hangUp();
    const connection = { process, input: process.stdin.getWriter(), output: process.stdout.getReader() };
    this.#connection = connection;
    try {
      process.resize(this.#xterm.cols, this.#xterm.rows);
      await this.#draw(connection.output);
    } finally {
      if (this.#connection === connection) this.#connection = undefined;
    }
  }

  hangUp(): void {
    this.#connection?.output.cancel().catch(() => undefined);
    this.#connection = undefined;
  }

  #newXterm(): Terminal {
    const xterm = new Terminal({ scrollback: SCROLLBACK_LINES, lineHeight: 1.2 });
    xterm.loadAddon(this.#fit);
    xterm.onData((keys) => this.type(keys));
    xterm.onResize(({ cols, rows }) => this.#connection?.process.resize(cols, rows));
    xterm.attachCustomKeyEventHandler((event) => !this.#isForBrowser(event));
    return xterm;
  }

  async #draw(output: Connection["output"]): Promise<void> {
    let undrawn = 0;
    for (let next = await output.read(); !next.done; next = await output.read()) {
      const { length } = next.value;
      undrawn += length;
      const drawn = this.write(next.value).then(() => (undrawn -= length));
      if (undrawn > UNDRAWN_BYTES_MAX) await drawn;
    }
    await this.write("");
  }

  /** Shift-Tab, and Tab after Escape, move the focus. Ctrl-V pastes, and Ctrl-C copies if there is a selection. */
  #isForBrowser({ type, key, ctrlKey, shiftKey }: KeyboardEvent): boolean {
    if (type !== "keydown") return false;
    const followsEscape = this.#lastKey === "Escape";
    this.#lastKey = key;
    if (key === "Tab") return shiftKey || followsEscape;
    if (ctrlKey && key === "c" && this.#xterm.hasSelection()) {
      // Once it is copied the selection goes, so that a second Ctrl-C interrupts.
      setTimeout(() => this.#xterm.clearSelection());
      return true;
    }
    return ctrlKey && key === "v";
  }
}

/** The live trace. The machine is traced only while this panel is showing. */
import type { TraceEvent, TraceLayer } from "../../index.js";
import { byId, counted, h, onClick, printable } from "../page/dom.js";
import type { View } from "../page/follow.js";
import type { Remote } from "../rpc.js";
import type { Inspection } from "../worker/inspection.js";

const RECORDING = "trace";
/** More are kept than are shown, for a filter to choose among. */
const EVENTS_MAX = 10_000;
const ROWS_MAX = 1000;
/** Laying out a whole new log is slow, and the page has other work. */
const FLOOD_REST_MS = 750;
/** Scrolled this near to its end, the log stays there. */
const END_PIXELS = 30;

/** Whether each is shown at first. */
const LAYERS: Record<TraceLayer, boolean> = {
  syscall: true,
  file: true,
  namei: true,
  vnode: true,
  buffer: true,
  signal: true,
  sleep: false,
  switch: false,
  lock: false,
};

interface Line extends TraceEvent {
  /** It is part of the shell's reading a key or drawing its prompt, which would bury everything else. */
  readonly isTyping: boolean;
}

export class TracePanel implements View {
  readonly #log = byId("trace-log");
  readonly #filter = byId<HTMLInputElement>("trace-filter");
  readonly #withTyping = byId<HTMLInputElement>("trace-typing");
  readonly #layers = { ...LAYERS };
  #lines: Line[] = [];
  #dropped = 0;
  #inTyping = false;
  #isAtEnd = true;

  constructor(
    private readonly inspection: Remote<Inspection>,
    private readonly shellPid: () => number,
    private readonly isPaused: () => boolean,
  ) {
    for (const layer of Object.keys(LAYERS) as TraceLayer[]) this.#addToggle(layer);
    this.#filter.addEventListener("input", () => this.#redraw());
    this.#withTyping.addEventListener("change", () => this.#redraw());
    onClick("trace-clear", () => {
      this.#lines = [];
      this.#setDropped(0);
      this.#redraw();
    });
    const log = this.#log;
    log.onscroll = () => (this.#isAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < END_PIXELS);
    new ResizeObserver(() => this.#append([])).observe(log);
  }

  /** System calls are always recorded, because they tell what is typing. */
  start(): void {
    const layers = (Object.keys(LAYERS) as TraceLayer[]).filter(
      (layer) => layer === "syscall" || this.#layers[layer],
    );
    void this.inspection.startRecording(RECORDING, { layers });
  }

  stop(): void {
    void this.inspection.stopRecording(RECORDING);
  }

  async refresh(): Promise<void> {
    const lines = (await this.inspection.takeEvents(RECORDING)).map((event) => this.#toLine(event));
    if (lines.length === 0) return;
    this.#lines = [...this.#lines, ...lines].slice(-EVENTS_MAX);
    this.#append(lines);
    for (const { layer, args } of lines)
      if (layer === "dropped") this.#setDropped(this.#dropped + Number(args.count));
    if (lines.length >= ROWS_MAX) await new Promise((resolve) => setTimeout(resolve, FLOOD_REST_MS));
  }

  #setDropped(count: number): void {
    this.#dropped = count;
    byId("trace-dropped").textContent =
      count > 0 ? `Too fast to show: ${counted(count, "event")} dropped.` : "";
  }

  #addToggle(layer: TraceLayer): void {
    const checkbox = h("input", { type: "checkbox", checked: LAYERS[layer] });
    checkbox.addEventListener("change", () => {
      this.#layers[layer] = checkbox.checked;
      this.start();
      this.#redraw();
    });
    byId("trace-layers").append(h("label", { class: `toggle layer-${layer}` }, checkbox, layer));
  }

  /** The shell reads keys from descriptor 0 and draws on 2. Whoever is stepping wants to see every call. */
  #toLine(event: TraceEvent): Line {
    const { layer, depth, pid, name, args } = event;
    if (depth === 0) {
      const isOnTerminal = layer === "syscall" && (name === "ioctl" || args.fd === "0" || args.fd === "2");
      this.#inTyping = isOnTerminal && pid === this.shellPid() && !this.isPaused();
    }
    return { ...event, isTyping: this.#inTyping };
  }

  #redraw(): void {
    this.#log.replaceChildren();
    this.#isAtEnd = true;
    this.#append(this.#lines);
  }

  #append(lines: readonly Line[]): void {
    const log = this.#log;
    const words = this.#filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const shown = lines.filter((line) => this.#admits(line, words));
    log.append(...shown.slice(-ROWS_MAX).map(drawEvent));
    for (let excess = log.children.length - ROWS_MAX; excess > 0; excess--) log.firstElementChild!.remove();
    if (this.#isAtEnd) log.scrollTop = log.scrollHeight;
  }

  /** A number is a pid. A system call's name brings along what happened inside it. */
  #admits({ layer, pid, command, syscall, text, isTyping }: Line, words: readonly string[]): boolean {
    if (layer === "dropped") return true;
    if (!this.#layers[layer] || (isTyping && !this.#withTyping.checked)) return false;
    const all = `${command} ${syscall ?? ""} ${text}`.toLowerCase();
    return words.every((word) => (/^\d+$/.test(word) ? pid === Number(word) : all.includes(word)));
  }
}

function drawEvent({ layer, pid, command, depth, text, error }: TraceEvent): HTMLElement {
  const [, name, rest] = /^([^( ]*)(.*)$/s.exec(printable(text))!;
  const who = layer === "dropped" ? "" : printable(`${pid} ${command}`);
  const classes = ["event", `layer-${layer}`, error && "failed", depth > 0 && "nested"];
  return h(
    "div",
    { class: classes.filter(Boolean).join(" "), style: `--depth: ${depth}` },
    h("span", { class: "who", title: who }, who),
    " ",
    h("span", { class: "what" }, h("b", {}, name), rest),
  );
}

/** The inspector pane: its tabs, and pausing and stepping the machine. */
import type { Snapshot, TraceEvent } from "../../index.js";
import { byId, type Child, h, onClick, printable } from "../page/dom.js";
import { follow, nudge, whenChanged } from "../page/follow.js";
import type { Remote } from "../rpc.js";
import type { Inspection } from "../worker/inspection.js";
import { descriptorGraph, drawDescriptors } from "./descriptors.js";
import { DirentsPanel } from "./dirents.js";
import { drawMounts, mountRows } from "./mounts.js";
import { drawProcesses, processRows } from "./processes.js";
import { TracePanel } from "./trace.js";

const REFRESH_MS = 250;
const STEP_PATIENCE_MS = 400;

export class Inspector {
  #isPaused = false;

  constructor(
    private readonly inspection: Remote<Inspection>,
    shellPid: () => number,
  ) {
    setUpTabs(byId("tabs"));
    this.#followSnapshots("processes", processRows, drawProcesses);
    this.#followSnapshots("descriptors", descriptorGraph, drawDescriptors);
    this.#followSnapshots("mounts", mountRows, drawMounts);
    follow(byId("trace-panel"), REFRESH_MS, new TracePanel(inspection, shellPid, () => this.#isPaused));
    follow(byId("dirents-panel"), REFRESH_MS, new DirentsPanel(inspection));
    onClick("pause", () => this.#setPaused(!this.#isPaused));
    onClick("resume", () => this.#setPaused(false));
    onClick("step", () => this.#step());
  }

  /** `select` takes what the panel shows from a snapshot, so that it is redrawn only when that changes. */
  #followSnapshots<T>(id: string, select: (snapshot: Snapshot) => T, draw: (data: T) => Node): void {
    const update = whenChanged((data: T) => byId(id).replaceChildren(draw(data)));
    const refresh = async (): Promise<void> => update(select(await this.inspection.snapshot()));
    follow(byId(`${id}-panel`), REFRESH_MS, { refresh });
  }

  async #setPaused(isPaused: boolean): Promise<void> {
    this.#isPaused = isPaused;
    await this.inspection.setPaused(isPaused);
    document.body.classList.toggle("paused", isPaused);
    byId("pause-label").textContent = isPaused ? "Resume" : "Pause";
    this.#report(isPaused && "Paused. Step lets one system call through.");
    // This flushes the disk, whose own timer stands still during a pause.
    nudge();
  }

  async #step(): Promise<void> {
    if (!this.#isPaused) await this.#setPaused(true);
    const patience = setTimeout(
      () => this.#isPaused && this.#report("Waiting for a system call…"),
      STEP_PATIENCE_MS,
    );
    const call = (await this.inspection.step()).find(({ layer }) => layer === "syscall");
    clearTimeout(patience);
    if (!this.#isPaused) return;
    this.#report(call ? describeCall(call) : "Every process is asleep. Type something, and step again.");
    nudge();
  }

  #report(content: Child): void {
    byId("last-call").replaceChildren(content || "");
  }
}

function describeCall({ pid, command, text }: TraceEvent): Node {
  return h("code", {}, h("b", {}, printable(`${pid} ${command}`)), " ", printable(text));
}

/** With the keys of WAI-ARIA's tabs pattern. */
function setUpTabs(list: HTMLElement): void {
  const tabs = [...list.querySelectorAll("button")];
  const select = (chosen: HTMLElement): void => {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute("aria-controls")!).hidden = tab !== chosen;
    }
  };
  tabs.forEach((tab, i) => {
    const moves: Record<string, number> = {
      ArrowLeft: i - 1,
      ArrowRight: (i + 1) % tabs.length,
      Home: 0,
      End: -1,
    };
    tab.addEventListener("click", () => select(tab));
    tab.addEventListener("keydown", (event) => {
      if (!(event.key in moves)) return;
      event.preventDefault();
      const next = tabs.at(moves[event.key])!;
      select(next);
      next.focus();
    });
  });
  select(tabs[0]);
}

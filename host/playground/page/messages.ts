/** What the page tells the user: lasting notices, passing messages, and progress. */
import { messageOf } from "../../base/errors.js";
import { formatSize } from "../names.js";
import type { ProgressDisplay } from "../worker/progress.js";
import { button, byId, type Child, h, icon, printable } from "./dom.js";

const MESSAGE_MS = 6000;
const MESSAGES_MAX = 4;
/** Work that ends sooner than this never shows a bar. */
const PROGRESS_DELAY_MS = 150;

function dismissible(element: HTMLElement): HTMLElement {
  const attributes = { class: "icon-button", "aria-label": "Dismiss" };
  element.append(button(attributes, () => element.remove(), icon("close")));
  return element;
}

/** A band across the page, for something that stays true. */
export function notice(text: string, action?: Child): void {
  const band = h("div", { class: "notice", role: "alert" }, icon("warning"), h("p", {}, text, " ", action));
  byId("notices").append(dismissible(band));
}

function toast(kind: "done" | "warning", text: string): HTMLElement {
  const attributes = { class: `toast ${kind}`, role: kind === "warning" && "alert" };
  const element = dismissible(h("div", attributes, icon(kind), h("p", {}, printable(text))));
  const list = byId("toasts");
  list.append(element);
  if (list.children.length > MESSAGES_MAX) list.firstElementChild!.remove();
  return element;
}

export function inform(text: string): void {
  const element = toast("done", text);
  setTimeout(() => element.remove(), MESSAGE_MS);
}

/** It stays until it is dismissed. */
export function warn(text: string): void {
  toast("warning", text);
}

/**
 * Runs `job`, and if it fails says "Cannot `what`" and why. Resolves to whether it succeeded.
 * The next attempt with the same `topic` takes that warning away.
 */
export async function attempt(what: string, job: () => Promise<unknown>, topic?: string): Promise<boolean> {
  if (topic) byId("toasts").querySelector(`[data-topic="${topic}"]`)?.remove();
  try {
    await job();
    return true;
  } catch (error) {
    toast("warning", `Cannot ${what}: ${messageOf(error)}.`).dataset.topic = topic ?? "";
    return false;
  }
}

/** The worker calls this. */
export class Display implements ProgressDisplay {
  readonly #bars = new Map<number, HTMLElement>();

  showProgress(id: number, label: string, done?: number, total?: number): void {
    const [text, amount, bar] = (this.#bars.get(id) ?? this.#addBar(id)).children;
    // It is in a live region, which would read it out again.
    if (text.textContent !== printable(label)) text.textContent = bar.ariaLabel = printable(label);
    amount.textContent = [done, total]
      .flatMap((bytes) => (bytes === undefined ? [] : formatSize(bytes)))
      .join(" of ");
    if (done !== undefined && total) bar.setAttribute("value", String(done / total));
    else bar.removeAttribute("value");
  }

  endProgress(id: number): void {
    this.#bars.get(id)?.remove();
    this.#bars.delete(id);
  }

  #addBar(id: number): HTMLElement {
    const amount = h("span", { class: "amount", "aria-hidden": "true" });
    const element = h("div", { class: "toast work" }, h("p"), amount, h("progress"));
    this.#bars.set(id, element);
    setTimeout(() => this.#bars.get(id) === element && byId("progress").append(element), PROGRESS_DELAY_MS);
    return element;
  }
}

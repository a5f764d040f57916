/** Which panes are showing, how large they are, and moving between them by keyboard. */
import { byId, isShowing, onClick } from "./dom.js";
import { recall, remember } from "./settings.js";

const PANES = ["files", "editor", "terminal", "inspector"] as const;
export type Pane = (typeof PANES)[number];

/** What takes the focus in each. */
const FOCUS: Record<Pane, string> = {
  files: '#tree [tabindex="0"]',
  editor: ".cm-content",
  terminal: "#terminal",
  inspector: '#tabs [tabindex="0"]',
};

/** Narrower than this, the inspector starts closed. */
const ROOMY_WIDTH = 1200;
const KEY_STEP_PIXELS = 24;

export function setUpLayout(): void {
  setOpen("files", recall("files") !== "false");
  setOpen("inspector", (recall("inspector") ?? String(innerWidth >= ROOMY_WIDTH)) === "true");
  for (const pane of ["files", "inspector"] as const) {
    onClick(`toggle-${pane}`, () => {
      const isOpen = !byId(`${pane}-pane`).classList.contains("open");
      setOpen(pane, isOpen);
      remember(pane, isOpen);
    });
  }
  for (const pane of PANES) onClick(`go-${pane}`, () => show(pane));
  for (const splitter of document.querySelectorAll<HTMLElement>(".splitter")) setUpSplitter(splitter);
  addEventListener("keydown", cycleFocus, { capture: true });
}

/** On a wide screen, any panes can be open together. */
export function setOpen(pane: Pane, isOpen: boolean): void {
  byId(`${pane}-pane`).classList.toggle("open", isOpen);
  document.getElementById(`toggle-${pane}`)?.setAttribute("aria-pressed", String(isOpen));
}

/** A narrow screen shows one at a time. */
export function show(pane: Pane): void {
  document.body.dataset.view = pane;
  for (const other of PANES) byId(`go-${other}`).setAttribute("aria-current", String(other === pane));
}

export function focusOn(pane: Pane): void {
  if (!isShowing(byId(`${pane}-pane`))) show(pane);
  document.querySelector<HTMLElement>(FOCUS[pane])?.focus();
}

function cycleFocus(event: KeyboardEvent): void {
  if (event.key !== "F6" || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  event.stopPropagation();
  const panes = PANES.filter((pane) => isShowing(byId(`${pane}-pane`)));
  if (event.shiftKey) panes.reverse();
  const current = panes.findIndex((pane) => byId(`${pane}-pane`).contains(document.activeElement));
  focusOn(panes[(current + 1) % panes.length]);
}

/** It sets `--size` on the pane that it controls, and the style sheet keeps that within bounds. */
function setUpSplitter(splitter: HTMLElement): void {
  const pane = byId(splitter.getAttribute("aria-controls")!);
  const isUpright = splitter.getAttribute("aria-orientation") === "vertical";
  const direction = splitter.nextElementSibling === pane ? -1 : 1;
  const measure = (element: HTMLElement): number => (isUpright ? element.offsetWidth : element.offsetHeight);
  const position = (event: PointerEvent): number => (isUpright ? event.clientX : event.clientY);
  const resize = (from: number, distance: number): void =>
    pane.style.setProperty("--size", `${from + direction * distance}px`);

  new ResizeObserver(() => {
    const percent = Math.round((100 * measure(pane)) / measure(pane.parentElement!));
    splitter.setAttribute("aria-valuenow", String(percent || 0));
  }).observe(pane);
  splitter.addEventListener("keydown", (event) => {
    const [back, forward] = isUpright ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"];
    if (event.key === back) resize(measure(pane), -KEY_STEP_PIXELS);
    if (event.key === forward) resize(measure(pane), KEY_STEP_PIXELS);
  });
  splitter.addEventListener("pointerdown", (down) => {
    const from = measure(pane);
    down.preventDefault();
    splitter.setPointerCapture(down.pointerId);
    splitter.onpointermove = (move) => resize(from, position(move) - position(down));
  });
  splitter.addEventListener("lostpointercapture", () => (splitter.onpointermove = null));
}

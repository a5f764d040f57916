/** The user's choices, which the browser remembers if it may. */
import { byId, onClick } from "./dom.js";

type Setting = "theme" | "files" | "inspector" | "screen-reader";

const PREFIX = "kwasi-playground-";

export function recall(name: Setting): string | null {
  try {
    return localStorage.getItem(PREFIX + name);
  } catch {
    return null;
  }
}

export function remember(name: Setting, value: string | boolean): void {
  try {
    localStorage.setItem(PREFIX + name, String(value));
  } catch {
    // The choice then lasts only for this visit.
  }
}

/** The theme follows the system's until the user picks one. */
export function setUpTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = recall("theme");
  const isDark = (): boolean => (chosen ? chosen === "dark" : system.matches);
  const apply = (): void => {
    const theme = isDark() ? "dark" : "light";
    document.documentElement.dataset.theme = theme;
    byId("terminal").setAttribute("theme", theme);
    byId("theme").setAttribute("aria-pressed", String(isDark()));
  };
  onClick("theme", () => {
    chosen = isDark() ? "light" : "dark";
    remember("theme", chosen);
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}

export function setUpHelp(): void {
  const screenReader = byId<HTMLInputElement>("screen-reader");
  const apply = (): unknown => byId("terminal").toggleAttribute("screen-reader", screenReader.checked);
  screenReader.checked = recall("screen-reader") === "true";
  screenReader.addEventListener("change", () => {
    remember("screen-reader", screenReader.checked);
    apply();
  });
  apply();
  onClick("show-help", () => byId<HTMLDialogElement>("help").showModal());
}

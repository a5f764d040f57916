/** The terminal's colours. */
import type { ITheme } from "./xterm.js";

const LIGHT: ITheme = {
  background: "#fbfaf7",
  foreground: "#24272e",
  selectionBackground: "#c9dcf5",
  black: "#24272e",
  red: "#b3261e",
  green: "#1e6f36",
  yellow: "#805b00",
  blue: "#1a56b8",
  magenta: "#8d34a6",
  cyan: "#096b78",
  white: "#6b7079",
  brightBlack: "#5c616b",
  brightRed: "#c9372c",
  brightGreen: "#237f3f",
  brightYellow: "#916800",
  brightBlue: "#2466d1",
  brightMagenta: "#a043ba",
  brightCyan: "#0b7b8a",
  brightWhite: "#858a94",
};

const DARK: ITheme = {
  background: "#16181d",
  foreground: "#dcdfe5",
  selectionBackground: "#35486a",
  black: "#3a3f4a",
  red: "#f2847c",
  green: "#86cf8f",
  yellow: "#e3c070",
  blue: "#82b1f5",
  magenta: "#d09bf0",
  cyan: "#6fcbd6",
  white: "#c5c9d1",
  brightBlack: "#8a909c",
  brightRed: "#ffa29b",
  brightGreen: "#a5e3ad",
  brightYellow: "#f2d794",
  brightBlue: "#a6c8ff",
  brightMagenta: "#e2bafa",
  brightCyan: "#98e0e8",
  brightWhite: "#ffffff",
};

/** `style` is the element's, and may set --kwasi-background and --kwasi-foreground. */
export function themeFor(isDark: boolean, style: CSSStyleDeclaration): ITheme {
  const theme = isDark ? DARK : LIGHT;
  const background = style.getPropertyValue("--kwasi-background").trim() || theme.background;
  const foreground = style.getPropertyValue("--kwasi-foreground").trim() || theme.foreground;
  return { ...theme, background, foreground, cursor: foreground, cursorAccent: background };
}

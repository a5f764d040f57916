/** Paths and sizes, as both the page and the worker write them. */
import { USERS } from "../base/users.js";

export const HOME = USERS.user.home;
/** Where a dropped program goes. It is first on PATH. */
export const HOME_BIN = `${HOME}/bin`;

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1) || "/";
}

export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}

export function joinPath(directory: string, name: string): string {
  return directory === "/" ? `/${name}` : `${directory}/${name}`;
}

/** With ~ for the home directory. */
export function shortPath(path: string): string {
  return path === HOME || path.startsWith(`${HOME}/`) ? `~${path.slice(HOME.length)}` : path;
}

const UNITS = ["KiB", "MiB", "GiB", "TiB", "PiB"];

export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  const power = Math.floor(Math.log2(bytes) / 10);
  const amount = bytes / 1024 ** power;
  return `${Number(amount.toFixed(amount < 10 ? 1 : 0))} ${UNITS[power - 1]}`;
}

/** The limits of a machine and its commands, with their defaults. */
import { checkKeys } from "../base/checks.js";

export interface Limits {
  /** How long a command may take. There is no default. */
  timeoutMs?: number;
  /** The memory of all processes together. */
  memoryBytes?: number;
  /** The size of the file system in memory. */
  diskBytes?: number;
  processes?: number;
  /** Descriptors in each process. */
  openFiles?: number;
  /** One command's standard output and standard error together. The default does not apply to `spawn`. */
  outputBytes?: number;
}

/** The kernel's memory has 4 GiB of addresses, and needs some for itself. */
export const DISK_BYTES_MAX = 2 ** 31;

/** Each limit's least, default and greatest value. */
const LIMIT_RANGES: Record<keyof Limits, readonly [number, number, number]> = {
  timeoutMs: [0, Infinity, Infinity],
  memoryBytes: [1 << 20, 2 ** 31, 2 ** 40],
  diskBytes: [64 << 10, 2 ** 30, DISK_BYTES_MAX],
  processes: [1, 1024, 16384],
  openFiles: [8, 1024, 16384],
  // The greatest is within the length of a JavaScript string.
  outputBytes: [0, 64 << 20, 500 << 20],
};

export function checkLimit(name: keyof Limits, value: unknown): number {
  const [least, , greatest] = LIMIT_RANGES[name];
  if (typeof value === "number" && value >= least && value <= greatest) return value;
  throw new RangeError(`${name} must be a number from ${least} to ${greatest}, not ${String(value)}`);
}

export function resolveLimits(limits: Limits = {}): Required<Limits> {
  const names = Object.keys(LIMIT_RANGES) as (keyof Limits)[];
  checkKeys("limit", limits, names);
  const entries = names.map((name) => [name, checkLimit(name, limits[name] ?? LIMIT_RANGES[name][1])]);
  return Object.fromEntries(entries) as Required<Limits>;
}

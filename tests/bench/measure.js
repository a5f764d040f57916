/** Running a workload several times on each runtime, and printing the comparison. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROUNDS = 5;
export { ENGINES } from "../support/engines.js";
export const workload = (name) => new URL(`workloads/${name}`, import.meta.url);
export const RAM_DISK = existsSync("/dev/shm") ? "/dev/shm" : undefined;

/** Gives `job` an empty directory, on the RAM disk if there is one. */
export function inScratchDirectory(job) {
  const directory = mkdtempSync(join(RAM_DISK ?? tmpdir(), "kwasi-bench-"));
  try {
    return job(directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}

/** The program's "name figure [checksum]" lines, as fields. Throws if the program fails its own checks. */
export function runOn(runtime, program, args) {
  const script = fileURLToPath(new URL("runtimes.js", import.meta.url));
  const output = inScratchDirectory((directory) =>
    execFileSync(process.execPath, ["--no-warnings", script, runtime, program, directory, ...args], {
      encoding: "utf8",
    }),
  );
  return rowsOf(output);
}

export function rowsOf(output) {
  return output
    .trim()
    .split("\n")
    .map((line) => line.split(" "));
}

/**
 * `contenders` maps a label to a function that returns [name, figure] rows. Rounds are interleaved,
 * so a noisy moment falls on all alike. Returns the median of each row, by label and then by name.
 */
export function medians(contenders, rounds) {
  const samples = Object.fromEntries(Object.keys(contenders).map((label) => [label, {}]));
  for (let round = 0; round < rounds; round++) {
    for (const [label, measure] of Object.entries(contenders)) {
      for (const [name, figure] of measure()) (samples[label][name] ??= []).push(Number(figure));
    }
  }

  return mapValues(samples, (rows) => mapValues(rows, median));
}

export const median = (figures) => figures.toSorted((a, b) => a - b)[figures.length >> 1];

/** The milliseconds that `job` took, and its result. */
export async function timed(job) {
  const start = performance.now();
  const result = await job();
  return [performance.now() - start, result];
}

export function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

export function geometricMean(numbers) {
  return Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);
}

export const times = (ratio) => `${ratio.toPrecision(ratio < 1 ? 2 : 3)}×`;

/** Prints `rows`, which maps a label to its cells by column, as a Markdown table. */
export function printTable(title, rows) {
  const columns = Object.keys(Object.values(rows)[0]);
  const text = (cell) => (typeof cell === "number" ? Math.round(cell).toLocaleString("en") : cell);
  const lines = [
    ["", ...columns],
    ...Object.entries(rows).map(([label, row]) => [label, ...columns.map((column) => text(row[column]))]),
  ];
  const widths = lines[0].map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  console.log(`\n${title}\n`);
  for (const line of lines)
    console.log(`| ${line.map((cell, i) => cell[i ? "padStart" : "padEnd"](widths[i])).join(" | ")} |`);
}

/**
 * What the labs' checkers share.
 *
 * A lab's lab.js exports its `starter`; `build(source)`, which gives a function that runs scripts against
 * the student's work; and `checks`, each of which is given that function and throws if it is not content.
 */
import { readdirSync } from "node:fs";
import { boot } from "kwasi";
import { skipOptimizingTier } from "../../scripts/quick-wasm.js";

skipOptimizingTier();

export const LABS = readdirSync(new URL(".", import.meta.url)).filter((name) => /^\d-/.test(name));

export const loadLab = (name) => import(new URL(`${name}/lab.js`, import.meta.url).href);

/** Yields `{ check, failure }` for each check. Throws, with the compiler's words, if the work does not build. */
export async function* grade(lab, source) {
  const run = await lab.build(source);
  for (const [check, perform] of Object.entries(lab.checks)) {
    const failure = await perform(run).catch((error) => error.message);
    yield { check, failure };
  }
}

/** The clock of a seeded machine jumps when all its processes sleep, so a deadlock uses this up at once. */
const VIRTUAL_SECONDS_MAX = 10;
const REAL_MILLISECONDS_MAX = 120_000;
const TIMED_OUT = 124;

/**
 * Runs a script in a new seeded machine. `options` are those of `boot`.
 * @returns {Promise<{ script: string, stdout: string, stderr: string, exitCode: number, calls: object[] }>}
 *   `calls` are the trace events of the system calls that `options.trace` names.
 */
export async function runSeeded(start, script, { trace, ...options }) {
  const machine = await start({ seed: 1, ...options });
  try {
    const calls = [];
    const filter = { layers: ["syscall"], syscalls: trace, bufferSize: Infinity };
    const tracing = trace && machine.trace((event) => void calls.push(event), filter);
    const command = ["timeout", "-s", "KILL", `${VIRTUAL_SECONDS_MAX}`, "sh", "-c", script];
    const result = await machine.run(command, { timeoutMs: REAL_MILLISECONDS_MAX });
    tracing?.stop();
    if (result.limit || result.exitCode === TIMED_OUT || result.signal === "SIGKILL")
      throw new Error(`$ ${script}\nIt did not finish. Is a process waiting for something that never comes?`);
    return { ...result, script, calls };
  } finally {
    await machine.close();
  }
}

/** Compiles `source`, as NAME.c, into a program that every script can run. It may not call what is `forbidden`. */
export async function buildProgram(source, { name, command = name, forbidden = [] }) {
  const limits = { timeoutMs: REAL_MILLISECONDS_MAX };
  const machine = await boot({ toolchain: true, limits, files: { [`${name}.c`]: source } });
  try {
    const built = await machine.exec(`cc -Wall -c ${name}.c && cc ${name}.o -o ${name} && nm -uj ${name}.o`);
    if (built.limit) throw new Error(`Compiling ${name}.c went past the limit ${built.limit}.`);
    if (built.exitCode !== 0) throw new Error(built.stderr.trimEnd());
    const used = forbidden.find((each) => new RegExp(`^(__kwasi_)?${each}$`, "m").test(built.stdout));
    if (used) throw new Error(`${name}.c calls ${used}, which this lab asks you to do without.`);
    const program = { [`/usr/local/bin/${command}`]: await machine.fs.readFile(name) };
    return (script, options = {}) =>
      runSeeded(boot, script, { ...options, files: { ...program, ...options.files } });
  } finally {
    await machine.close();
  }
}

const SHOWN_MAX = 200;

function shown(text) {
  return (
    JSON.stringify(text.slice(0, SHOWN_MAX)) + (text.length > SHOWN_MAX ? `... (${text.length} bytes)` : "")
  );
}

export function expectOutput({ script, stdout, stderr }, expected, hint) {
  const lines = [
    `$ ${script}`,
    `expected ${shown(expected)}`,
    `but got  ${shown(stdout)}`,
    stderr.trimEnd(),
    hint,
  ];
  expectThat(stdout === expected, lines.filter(Boolean).join("\n"));
}

export function expectThat(condition, complaint) {
  if (!condition) throw new Error(complaint);
}

/** Seeds 1 to `count`. */
export const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);

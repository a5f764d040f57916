/** The bundled programs, and their packs. Each program is a file userland/bin/NAME.ts, or a folder with a main.ts. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { ALIASES, DEFAULT_PACK, PACKS } from "../../userland/packs.js";
import { writeGenerated } from "./generate.js";

/**
 * @typedef {{ name: string, source: string }} Program
 * @typedef {{ name: string, entry: string, module: string, programs: Program[] }} Pack
 */

/**
 * KWASI_PROGRAMS=ls,cat builds only those, and unoptimized: a quick build, for working on them.
 * No machine boots without sh.
 */
export const CHOSEN = process.env.KWASI_PROGRAMS?.split(",").concat("sh");

/** @returns {Program[]} */
function allPrograms() {
  return readdirSync("userland/bin", { withFileTypes: true })
    .map((entry) => {
      const name = entry.name.replace(/\.ts$/, "");
      return { name, source: entry.isDirectory() ? `${name}/main` : name };
    })
    .filter(({ source }) => existsSync(`userland/bin/${source}.ts`))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** @returns {Program[]} */
export function listPrograms() {
  return allPrograms().filter(({ name }) => CHOSEN?.includes(name) ?? true);
}

/** @returns {Map<string, string>} The pack of each program that userland/packs.js names. */
function readAssignments() {
  const known = allPrograms().map(({ name }) => name);
  const assignments = new Map();
  for (const [pack, names] of Object.entries(PACKS)) {
    if (!/^[a-z][a-z0-9]*$/.test(pack))
      throw new Error(`userland/packs.js: a pack's name is small letters and digits, unlike "${pack}"`);
    for (const name of names.match(/\S+/g) ?? []) {
      if (!known.includes(name)) throw new Error(`userland/packs.js: userland/bin has no ${name}`);
      if (assignments.has(name)) throw new Error(`userland/packs.js: ${name} is named twice`);
      assignments.set(name, pack);
    }
  }
  return assignments;
}

/** @returns {Pack[]} Those that have a program in this build. */
export function listPacks() {
  const assignments = readAssignments();
  const programs = listPrograms();
  return [...new Set([...Object.keys(PACKS), DEFAULT_PACK])]
    .map((name) => ({
      name,
      entry: `userland/generated/packs/${name}.ts`,
      module: `build/${name}-pack.wasm`,
      programs: programs.filter((program) => (assignments.get(program.name) ?? DEFAULT_PACK) === name),
    }))
    .filter(({ programs }) => programs.length > 0);
}

/** @param {Pack} pack @returns {{ name: string, main: number }[]} Its files in /bin. A file's index is its number. */
function filesOf({ programs }) {
  return programs.flatMap(({ name }, main) =>
    [name, ...(ALIASES[name] ?? [])].map((name) => ({ name, main })),
  );
}

/** What the host knows of the userland without looking into it. */
export function describeUserland() {
  const { memoryBase } = JSON.parse(readFileSync("asconfig.json", "utf8")).targets.userland;
  const packs = listPacks().map((pack) => [pack.name, filesOf(pack).map(({ name }) => name)]);
  const constants = [
    ["USERLAND_DATA_START", "number", memoryBase],
    ["USERLAND_PACKS", "Record<string, string[]>", Object.fromEntries(packs)],
  ];
  const write = (extension, line) =>
    writeGenerated(`host/generated/userland.${extension}`, constants.map(line).join(""));
  write("js", ([name, , value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  write("d.ts", ([name, type]) => `export declare const ${name}: ${type};\n`);
}

/**
 * Writes each pack's entry point, which picks a program by its number. If that called the programs itself,
 * they would be inlined into it, and an engine would have to compile them all to run one.
 */
export function writePackEntries() {
  for (const pack of listPacks()) {
    const imports = pack.programs.map(
      ({ source }, i) => `import { main as main${i} } from "../../bin/${source}";\n`,
    );
    const files = filesOf(pack);
    writeGenerated(
      pack.entry,
      `// Generated from userland/packs.js and the contents of userland/bin. Do not edit.
${imports.join("")}import { start } from "../../lib/libc/crt/start";

export { stack_bottom, stack_pointer } from "../../lib/libc/crt/heap";
export { quantum_used } from "../../lib/libc/sys/sched";

const NAMES: StaticArray<string> = ${JSON.stringify(files.map(({ name }) => name))};
const MAINS: StaticArray<(args: string[]) => i32> = [${files.map(({ main }) => `main${main}`).join(", ")}];

export function _start(program: i32): void {
  start(NAMES[program], MAINS[program]);
}
`,
    );
  }
}

/** The bundled programs: each is a file userland/bin/NAME.ts, or a folder with a main.ts. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { writeGenerated } from "./generate.js";

/**
 * KWASI_PROGRAMS=ls,cat builds only those, and unoptimized: a quick build, for working on them.
 * No machine boots without sh.
 */
export const CHOSEN = process.env.KWASI_PROGRAMS?.split(",").concat("sh");

/** @returns {{ name: string, source: string }[]} */
export function listPrograms() {
  return readdirSync("userland/bin", { withFileTypes: true })
    .map((entry) => {
      const name = entry.name.replace(/\.ts$/, "");
      return { name, source: entry.isDirectory() ? `${name}/main` : name };
    })
    .filter(({ source }) => existsSync(`userland/bin/${source}.ts`))
    .filter(({ name }) => CHOSEN?.includes(name) ?? true)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Further names for a program. It can tell them apart by `programName`. */
const ALIASES = { sh: ["bash"], test: ["["] };

const namesOf = ({ name }) => [name, ...(ALIASES[name] ?? [])];

/** Every name that belongs in /bin. */
function programNames() {
  return listPrograms().flatMap(namesOf).sort();
}

/** What the host knows of the userland without looking into it. */
export function describeUserland() {
  const { memoryBase } = JSON.parse(readFileSync("asconfig.json", "utf8")).targets.userland;
  const constants = [
    ["USERLAND_DATA_START", "number", memoryBase],
    ["USERLAND_PROGRAMS", "string[]", programNames()],
  ];
  const write = (extension, line) =>
    writeGenerated(`host/generated/userland.${extension}`, constants.map(line).join(""));
  write("js", ([name, , value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  write("d.ts", ([name, type]) => `export declare const ${name}: ${type};\n`);
}

/**
 * The source of the function that picks a program by its name. If it called the programs itself, they would
 * be inlined into it, and an engine would have to compile them all to run one.
 */
export function dispatcher() {
  const programs = listPrograms();
  const cases = programs.flatMap((program, i) =>
    namesOf(program).map((name) => `  if (name == "${name}") return main${i};\n`),
  );
  return `// Generated from the contents of userland/bin. Do not edit.
${programs.map(({ source }, i) => `import { main as main${i} } from "../bin/${source}";\n`).join("")}
export function findProgram(name: string): ((args: string[]) => i32) | null {
${cases.join("")}  return null;
}
`;
}

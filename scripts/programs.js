/** The bundled programs: each is a file userland/bin/NAME.ts, or a folder with a main.ts. */
import { existsSync, readdirSync } from "node:fs";

/** KWASI_PROGRAMS=ls,cat builds only those, and unoptimized: a quick build, for working on them. */
export const CHOSEN = process.env.KWASI_PROGRAMS?.split(",");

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
export function programNames() {
  return listPrograms().flatMap(namesOf).sort();
}

/** The source of the function that picks a program by its name. */
export function dispatcher() {
  const programs = listPrograms();
  const cases = programs.flatMap((program, i) =>
    namesOf(program).map((name) => `  if (name == "${name}") return main${i}(args);\n`),
  );
  return `// Generated from the contents of userland/bin. Do not edit.
${programs.map(({ source }, i) => `import { main as main${i} } from "../bin/${source}";\n`).join("")}
export const UNKNOWN_PROGRAM = i32.MIN_VALUE;

export function runProgram(name: string, args: string[]): i32 {
${cases.join("")}  return UNKNOWN_PROGRAM;
}
`;
}

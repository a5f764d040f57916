/** The bundled programs: each is a file userland/bin/NAME.ts, or a folder with a main.ts. */
import { existsSync, readdirSync } from "node:fs";

/** @returns {{ name: string, source: string }[]} */
export function listPrograms() {
  return readdirSync("userland/bin", { withFileTypes: true })
    .map((entry) => {
      const name = entry.name.replace(/\.ts$/, "");
      return { name, source: entry.isDirectory() ? `${name}/main` : name };
    })
    .filter(({ source }) => existsSync(`userland/bin/${source}.ts`))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** The source of the function that picks a program by its name. */
export function dispatcher() {
  const programs = listPrograms();
  return `// Generated from the contents of userland/bin. Do not edit.
${programs.map(({ source }, i) => `import { main as main${i} } from "../bin/${source}";\n`).join("")}
export const UNKNOWN_PROGRAM = i32.MIN_VALUE;

export function runProgram(name: string, args: string[]): i32 {
${programs.map(({ name }, i) => `  if (name == "${name}") return main${i}(args);\n`).join("")}  return UNKNOWN_PROGRAM;
}
`;
}

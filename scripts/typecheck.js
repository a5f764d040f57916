/** Type-checks the AssemblyScript. asc checks only what is reached, so each library file is an entry point too. */
import { readdirSync } from "node:fs";
import asc from "assemblyscript/asc";
import { listPacks } from "./generate/programs.js";

const libraries = readdirSync("userland/lib", { recursive: true }).filter((name) => name.endsWith(".ts"));
const CLASS_IS_NOT_EXPORTED = "235";
const ENTRIES = {
  kernel: ["kernel/main.ts"],
  preempt: ["preempt/main.ts"],
  userland: [...listPacks().map(({ entry }) => entry), ...libraries.map((name) => `userland/lib/${name}`)],
};

for (const [target, entries] of Object.entries(ENTRIES)) {
  const args = [
    ...entries,
    "--target",
    target,
    "--optimizeLevel",
    "0",
    "--noEmit",
    "--disableWarning",
    CLASS_IS_NOT_EXPORTED,
  ];
  if ((await asc.main(args, { stderr: process.stderr })).error) process.exitCode = 1;
}

/** Compiles one AssemblyScript target and embeds it in the host: `node scripts/compile.js kernel|userland`. */
import { readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { writeGenerated } from "./generate.js";
import { listPrograms } from "./programs.js";

const target = process.argv[2];
const { outFile, memoryBase } = JSON.parse(readFileSync("asconfig.json", "utf8")).targets[target];
const { error } = await asc.main([`${target}/main.ts`, "--target", target], { stderr: process.stderr });
if (error) process.exit(1);

// A module is embedded as text so that no bundler needs to be told about it, and so that it is at hand synchronously.
const constants = {};
if (target === "userland") {
  const { asyncify } = await import("./asyncify.js");
  writeFileSync(outFile, asyncify(readFileSync(outFile)));
  constants["DATA_START: number"] = memoryBase;
  constants["PROGRAMS: readonly string[]"] = listPrograms().map(({ name }) => name);
}
constants["BASE64: string"] = readFileSync(outFile).toString("base64");
const lines = Object.entries(constants).map(
  ([name, value]) => `export const ${target.toUpperCase()}_${name} = ${JSON.stringify(value)};\n`,
);
writeGenerated(
  `host/generated/${target}.ts`,
  `// Generated from ${outFile}. Do not edit.\n${lines.join("")}`,
);

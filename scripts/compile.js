/** Compiles one AssemblyScript target into build/: `node scripts/compile.js kernel|userland`. */
import { readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { writeGenerated } from "./generate.js";
import { postprocess } from "./postprocess.js";
import { CHOSEN, programNames } from "./programs.js";

const target = process.argv[2];
const isQuick = target === "userland" && CHOSEN !== undefined && !process.env.KWASI_OPTIMIZE;
const { outFile, memoryBase } = JSON.parse(readFileSync("asconfig.json", "utf8")).targets[target];
// A module keeps its names until postprocessing has used them.
const flags = ["--debug", ...(isQuick ? ["--optimizeLevel", "0"] : [])];
const { error } = await asc.main([`${target}/main.ts`, "--target", target, ...flags], {
  stderr: process.stderr,
});
if (error) process.exit(1);

writeFileSync(
  outFile,
  postprocess(readFileSync(outFile), { isUserland: target === "userland", quick: isQuick }),
);

if (target === "userland") {
  const constants = [
    ["USERLAND_DATA_START", "number", memoryBase],
    ["USERLAND_PROGRAMS", "string[]", programNames()],
  ];
  const write = (extension, line) =>
    writeGenerated(`host/generated/userland.${extension}`, constants.map(line).join(""));
  write("js", ([name, , value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  write("d.ts", ([name, type]) => `export declare const ${name}: ${type};\n`);
}

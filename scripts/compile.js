/** Compiles one AssemblyScript target and embeds it in the host: `node scripts/compile.js kernel|userland`. */
import { readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { writeGenerated } from "./generate.js";
import { postprocess } from "./postprocess.js";
import { CHOSEN, programNames } from "./programs.js";

const target = process.argv[2];
const isQuick = target === "userland" && CHOSEN !== undefined && !process.env.KWASI_OPTIMIZE;
const { outFile, memoryBase } = JSON.parse(readFileSync("asconfig.json", "utf8")).targets[target];
// The userland keeps its names until postprocessing has used them.
const flags = [...(target === "userland" ? ["--debug"] : []), ...(isQuick ? ["--optimizeLevel", "0"] : [])];
const { error } = await asc.main([`${target}/main.ts`, "--target", target, ...flags], {
  stderr: process.stderr,
});
if (error) process.exit(1);

writeFileSync(
  outFile,
  postprocess(readFileSync(outFile), { isUserland: target === "userland", quick: isQuick }),
);

const constants = [];
if (target === "userland") {
  constants.push(
    ["USERLAND_DATA_START", "number", memoryBase],
    ["USERLAND_PROGRAMS", "string[]", programNames()],
  );
}
// A module is embedded as text so that no bundler needs to be told about it, and so that it is at hand synchronously.
constants.push([`${target.toUpperCase()}_BASE64`, "string", readFileSync(outFile).toString("base64")]);

const write = (extension, line) =>
  writeGenerated(`host/generated/${target}.${extension}`, constants.map(line).join(""));
write("js", ([name, , value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
write("d.ts", ([name, type]) => `export declare const ${name}: ${type};\n`);

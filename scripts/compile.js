/** Compiles one AssemblyScript target into build/: `node scripts/compile.js kernel|preempt|userland`. */
import { readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { postprocess } from "./passes/postprocess.js";
import { CHOSEN } from "./programs.js";
import { readSyscallTable } from "./syscall-table.js";

const target = process.argv[2];
const isUserland = target === "userland";
const isPostprocessed = isUserland || target === "kernel";
const quick = isUserland && CHOSEN !== undefined && !process.env.KWASI_OPTIMIZE;
const { outFile } = JSON.parse(readFileSync("asconfig.json", "utf8")).targets[target];
// A module keeps its names until postprocessing has used them.
const flags = isPostprocessed ? ["--debug"] : [];
const { error } = await asc.main([`${target}/main.ts`, "--target", target, ...flags], {
  stderr: process.stderr,
});
if (error) process.exit(1);
const syscalls = readSyscallTable().map(({ name }) => name);
if (isPostprocessed)
  writeFileSync(outFile, postprocess(readFileSync(outFile), { isUserland, quick, syscalls }));

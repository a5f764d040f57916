/** Compiles modules into build/. Its arguments are `kernel`, `preempt` or `userland PACK...`. */
import { readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { postprocess } from "../passes/postprocess.js";
import { CHOSEN, listPacks } from "../generate/programs.js";
import { readSyscallTable } from "../generate/syscall-table.js";

const [target, ...packs] = process.argv.slice(2);
const isUserland = target === "userland";
const isPostprocessed = isUserland || target === "kernel";
const quick = isUserland && CHOSEN !== undefined && !process.env.KWASI_OPTIMIZE;
const syscalls = readSyscallTable().map(({ name }) => name);

/** @param {string} entry @param {string} outFile */
async function compile(entry, outFile) {
  // A module keeps its names until postprocessing has used them.
  const flags = isPostprocessed ? ["--debug"] : [];
  const { error } = await asc.main([entry, "--target", target, "--outFile", outFile, ...flags], {
    stderr: process.stderr,
  });
  if (error) process.exit(1);
  if (isPostprocessed)
    writeFileSync(outFile, postprocess(readFileSync(outFile), { isUserland, quick, syscalls }));
}

if (!isUserland) await compile(`${target}/main.ts`, `build/${target}.wasm`);
for (const { name, entry, module } of listPacks()) if (packs.includes(name)) await compile(entry, module);

/** Builds a kernel with a student's numfs in it, and gives a `boot` that starts machines on that kernel. */
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import asc from "assemblyscript/asc";
import { embedded } from "../../../scripts/bundle/embed.js";

const CHECKOUT = fileURLToPath(new URL("../../..", import.meta.url));
const LAB = "examples/labs/5-filesystem";

/** `source` takes the place of numfs.ts. Throws with the compiler's messages. */
async function compileKernel(source) {
  let module;
  const args = [`${LAB}/kernel.ts`, "--baseDir", CHECKOUT, "--target", "kernel", "--optimizeLevel", "0"];
  const { error, stderr } = await asc.main(args, {
    readFile(name, directory) {
      const path = resolve(directory, name);
      if (path === resolve(CHECKOUT, LAB, "numfs.ts")) return String(source).replace(/^\uFEFF/, "");
      return readFile(path, "utf8").catch(() => null);
    },
    writeFile: (_, contents) => void (module = contents),
  });
  if (error) throw new Error(stderr.toString().trimEnd());
  return module;
}

/** The kernel is embedded in the library, so this loads a copy of the library that has the new one. */
export async function bootWithNumfs(source) {
  const kernel = embedded("kernel", await compileKernel(source));
  const copy = mkdtempSync(join(tmpdir(), "kwasi-lab-"));
  try {
    for (const path of ["package.json", "dist/abi", "dist/host"])
      cpSync(join(CHECKOUT, path), join(copy, path), { recursive: true });
    writeFileSync(join(copy, "dist/host/generated/kernel-module.js"), kernel);
    // Packs are read on first use, by when the copy is gone.
    const packs = pathToFileURL(join(CHECKOUT, "dist/host/node/packs.js"));
    writeFileSync(join(copy, "dist/host/node/packs.js"), `export * from ${JSON.stringify(packs)};`);
    return (await import(pathToFileURL(join(copy, "dist/host/node/index.js")).href)).boot;
  } finally {
    rmSync(copy, { recursive: true });
  }
}

/** Builds userland/c into build/c: the headers, libkwasi.a, and all of it as the archive that a machine mounts. */
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { posix } from "node:path";
import { Exit, runClang, runLLVM } from "@yowasp/clang";
import { END_OF_ARCHIVE, padding, tarHeader } from "../../dist/host/fs/changes/tar.js";
import { generatedFiles } from "../generate/c-headers.js";
import { writeGenerated } from "../generate/generate.js";
import { skipOptimizingTier } from "../quick-wasm.js";

const SOURCE = "userland/c";
const OUTPUT = "build/c";
const FLAGS = "-isystem include -O2 -std=gnu17 -Wall -Wextra -Werror -mllvm -wasm-enable-sjlj".split(" ");
const QUIET = { fetchProgress: () => undefined, decodeASCII: false };

/** @returns {Record<string, string | Uint8Array>} By path. */
function readSources() {
  const paths = readdirSync(SOURCE, { recursive: true }).map((path) => path.replaceAll("\\", "/"));
  const files = paths.filter((path) => statSync(`${SOURCE}/${path}`).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(`${SOURCE}/${path}`, "utf8")]));
}

/** The compiler's runtime takes files as nested objects. */
function toTree(files) {
  const tree = {};
  for (const [path, contents] of Object.entries(files)) {
    const names = path.split("/");
    const last = names.pop();
    names.reduce((directory, name) => (directory[name] ??= {}), tree)[last] = contents;
  }
  return tree;
}

async function buildLibrary(files) {
  const sources = Object.keys(files).filter((path) => path.endsWith(".c"));
  const objects = sources.map((path) => `${posix.basename(path, ".c")}.o`).sort();
  await runLLVM(undefined, undefined, QUIET);
  const compiled = await runClang(["clang", ...FLAGS, "-c", ...sources], toTree(files), QUIET);
  return (await runLLVM(["ar", "rcs", "libkwasi.a", ...objects], compiled, QUIET))["libkwasi.a"];
}

function archive(files) {
  const members = Object.keys(files)
    .sort()
    .flatMap((path) => {
      const bytes = Buffer.from(files[path]);
      const mode = path.startsWith("bin/") ? 0o755 : 0o644;
      const header = {
        path,
        typeFlag: "0",
        mode,
        uid: 0,
        gid: 0,
        size: bytes.length,
        mtimeNs: 0n,
        target: "",
      };
      return [tarHeader(header), bytes, padding(bytes.length)];
    });
  return Buffer.concat([...members, END_OF_ARCHIVE]);
}

skipOptimizingTier();
const files = { ...readSources(), ...(await generatedFiles()) };
try {
  files["lib/libkwasi.a"] = await buildLibrary(files);
} catch (error) {
  // The compiler has said why.
  if (error instanceof Exit) process.exit(1);
  throw error;
}
rmSync(OUTPUT, { recursive: true, force: true });
for (const [path, contents] of Object.entries(files)) writeGenerated(`${OUTPUT}/${path}`, contents);
writeGenerated(`${OUTPUT}/kwasi-c.tar`, archive(files));

/** Compiles the project's C programs with @yowasp/clang's own runtime, and keeps the results in build/. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../../build/programs", import.meta.url));

/** Returns the path of what `make` gives for `key`, calling it only the first time. */
export async function cached(name, key, make) {
  const path = `${CACHE}/${name}-${createHash("sha1").update(key).digest("hex").slice(0, 12)}.wasm`;
  if (!existsSync(path)) {
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${path}.${process.pid}`, await make());
    renameSync(`${path}.${process.pid}`, path);
  }
  return path;
}

/** Returns the path of the module. */
export function compileC(sourcePath, flags = []) {
  const source = readFileSync(sourcePath, "utf8");
  return cached(basename(String(sourcePath), ".c"), source + flags.join(" "), async () => {
    const { runClang } = await import("@yowasp/clang");
    const options = { fetchProgress: () => undefined };
    await runClang(undefined, undefined, options);
    const command = ["clang", "-O2", ...flags, "main.c", "-o", "main.wasm"];
    return (await runClang(command, { "main.c": source }, options))["main.wasm"];
  });
}

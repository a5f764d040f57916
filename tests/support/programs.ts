/** The programs that tests run. */
import { readFileSync } from "node:fs";
import initWabt from "wabt";
import { SYSCALLS } from "#dist/host/generated/syscalls.js";
import { compileC } from "./compile.js";

const wabt = await initWabt();

export function assemble(text, { names = false } = {}) {
  const features = { exceptions: true, tail_call: true, threads: true, memory64: true, multi_memory: true };
  return wabt.parseWat("test.wat", text, features).toBinary({ write_debug_names: names }).buffer;
}

/** A command whose `_start` is `body`. Every system call that the text names as `$name` is imported. */
export function wat(body, declarations = "") {
  const imports = SYSCALLS.filter(({ name }) => new RegExp(`\\$${name}\\b`).test(body + declarations)).map(
    ({ module, name, params, results }) =>
      `(import "${module}" "${name}" (func $${name} (param ${params.join(" ")}) (result ${results.join(" ")})))`,
  );
  return assemble(
    `(module ${imports.join(" ")} (memory (export "memory") 1) ${declarations} (func (export "_start") ${body}))`,
  );
}

/** One of tests/programs/*.c. */
export async function cProgram(name, flags) {
  return readFileSync(await compileC(new URL(`../programs/${name}.c`, import.meta.url), flags));
}

export function packageFile(path) {
  return readFileSync(new URL(`../../node_modules/${path}`, import.meta.url));
}

export { ENGINES } from "./engines.js";

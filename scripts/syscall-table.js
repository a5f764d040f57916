/** Reads abi/syscalls.master. */
import { readFileSync } from "node:fs";

/** The size of each structure that a `*T` parameter can point to. */
const POINTEE_SIZES = { u32: 4, u64: 8, prestat: 8, fdstat: 24, ids: 32, statfs: 40, filestat: 64, stat: 88 };
const SCALAR_TYPES = { fd: "i32", int: "i32", size: "u32", long: "i64", address: "usize" };

/**
 * @typedef {{ name: string, type: string, extent?: string }} Argument  One Wasm argument. `extent` is
 *   the number of bytes that it must point to, as an expression.
 * @typedef {{ module: string, name: string, declared: string, args: Argument[], returns: boolean,
 *   summary: string }} Syscall
 */

/** @returns {Syscall[]} */
export function readSyscallTable() {
  const text = readFileSync(new URL("../abi/syscalls.master", import.meta.url), "utf8");
  const calls = [];
  let module = "";
  for (const line of text.split(/\r?\n/)) {
    if (line === "" || line.startsWith("#")) continue;
    if (line.startsWith("module ")) module = line.slice("module ".length);
    else calls.push(parseCall(module, line));
  }
  return calls;
}

/** @param {string} module @param {string} line @returns {Syscall} */
function parseCall(module, line) {
  const match = /^(\w+)\(([^)]*)\)( noreturn)? {2}(.+)$/.exec(line);
  if (!match) throw new Error(`abi/syscalls.master: cannot read: ${line}`);
  const [, name, declared, noreturn, summary] = match;
  const args = declared === "" ? [] : declared.split(", ").flatMap(parseParameter);
  return { module, name, declared, args, returns: !noreturn, summary };
}

/** @param {string} parameter @returns {Argument[]} */
function parseParameter(parameter) {
  const [name, type] = parameter.split(": ");
  if (type in SCALAR_TYPES) return [{ name, type: SCALAR_TYPES[type] }];
  if (type === "bytes") {
    return [
      { name, type: "usize", extent: `${name}Length` },
      { name: `${name}Length`, type: "u32" },
    ];
  }
  const size = POINTEE_SIZES[type.slice(1)];
  if (!type.startsWith("*") || !size) throw new Error(`abi/syscalls.master: unknown type in ${parameter}`);
  return [{ name, type: "usize", extent: String(size) }];
}

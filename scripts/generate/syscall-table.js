/** Reads abi/syscalls.master. */
import { readFileSync } from "node:fs";

/** The size of each structure that a `*T` parameter can point to. */
const POINTEE_SIZES = {
  u32: 4,
  bits: 4,
  signal: 4,
  status: 4,
  u64: 8,
  fds: 8,
  prestat: 8,
  fdstat: 24,
  ids: 32,
  statfs: 64,
  filestat: 64,
  stat: 88,
};
const SCALAR_TYPES = { fd: "i32", int: "i32", size: "u32", long: "i64", address: "usize" };
/** Types that only a trace tells apart, with what they are to everybody else. A set of names is an int. */
const PLAIN_TYPES = {
  mode: "int",
  bits: "int",
  rights: "long",
  iovecs: "address",
  path: "bytes",
  strings: "bytes",
  buffer: "bytes",
  dirents: "bytes",
};
const NAME_SET = /^(flags|choice) (\w+) = (.+)$/;

/**
 * @typedef {{ name: string, type: string, extent?: string }} Argument  One Wasm argument. `extent` is
 *   the number of bytes that it must point to, as an expression.
 * @typedef {{ module: string, name: string, declared: string, plain: string, args: Argument[],
 *   returns: boolean, traced: boolean, summary: string }} Syscall  `plain` is `declared` in the basic types.
 * @typedef {{ kind: string, name: string, patterns: string[] }} NameSet
 */

const readLines = () =>
  readFileSync(new URL("../../abi/syscalls.master", import.meta.url), "utf8").split(/\r?\n/);

/** @returns {NameSet[]} */
export function readNameSets() {
  const matches = readLines().map((line) => NAME_SET.exec(line));
  return matches.filter(Boolean).map(([, kind, name, list]) => ({ kind, name, patterns: list.split(" ") }));
}

/** @returns {Syscall[]} */
export function readSyscallTable() {
  const plainTypes = {
    ...PLAIN_TYPES,
    ...Object.fromEntries(readNameSets().map(({ name }) => [name, "int"])),
  };
  const calls = [];
  let module = "";
  for (const line of readLines()) {
    if (line === "" || line.startsWith("#") || NAME_SET.test(line)) continue;
    if (line.startsWith("module ")) module = line.slice("module ".length);
    else calls.push(parseCall(module, line, plainTypes));
  }
  return calls;
}

/** @param {string} module @param {string} line @param {Record<string, string>} plainTypes @returns {Syscall} */
function parseCall(module, line, plainTypes) {
  const match = /^(\w+)\(([^)]*)\)(?: (noreturn|untraced))? {2}(.+)$/.exec(line);
  if (!match) throw new Error(`abi/syscalls.master: cannot read: ${line}`);
  const [, name, declared, mark, summary] = match;
  const plain = declared.replace(/(?<=: )\w+/g, (type) => plainTypes[type] ?? type);
  const args = plain === "" ? [] : plain.split(", ").flatMap(parseParameter);
  return {
    module,
    name,
    declared,
    plain,
    args,
    returns: mark !== "noreturn",
    traced: mark !== "untraced",
    summary,
  };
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

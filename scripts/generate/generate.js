/** Derives source files from the system-call table. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { declarationsIn } from "./declarations.js";
import { readNameSets, readSyscallTable } from "./syscall-table.js";
import { traceNames } from "./trace-names.js";

const BANNER = "// Generated from abi/syscalls.master. Do not edit.\n";
const GUEST_MODULES = ["wasi_snapshot_preview1", "kwasi_v1"];

/** @param {string} path @param {string} text */
export function writeGenerated(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

export function generate() {
  const calls = readSyscallTable();
  writeGenerated("kernel/generated/entries.ts", BANNER + kernelEntries(calls));
  writeGenerated("kernel/base/generated/names.ts", BANNER + traceNames(readNameSets()));
  writeGenerated("host/generated/syscalls.ts", BANNER + hostBindings(calls));
  for (const module of GUEST_MODULES) {
    const own = calls.filter((call) => call.module === module);
    writeGenerated(`userland/generated/imports/${module}.ts`, BANNER + own.map(libcDeclaration).join(""));
    writeGenerated(`userland/generated/${module}.ts`, BANNER + libcWrappers(module, own));
  }
}

const parameterList = (call) => call.args.map(({ name, type }) => `${name}: ${type}`).join(", ");

/** Which kernel file defines each `sys_*` function. */
function findImplementations() {
  const homes = new Map();
  for (const file of readdirSync("kernel", { recursive: true })) {
    if (!file.endsWith(".ts")) continue;
    const text = readFileSync(`kernel/${file}`, "utf8");
    if (!text.includes("sys_") || file.startsWith("generated")) continue;
    const home = `../${file.slice(0, -".ts".length).replaceAll("\\", "/")}`;
    for (const name of declarationsIn(text).functions.filter((name) => name.startsWith("sys_"))) {
      const call = name.slice("sys_".length);
      if (homes.has(call)) throw new Error(`the kernel has ${name} in both ${homes.get(call)} and ${home}`);
      homes.set(call, home);
    }
  }
  return homes;
}

function kernelEntries(calls) {
  const homes = findImplementations();
  const imports = calls.map(({ name }) => {
    if (!homes.has(name)) throw new Error(`the kernel has no sys_${name}`);
    return `import { sys_${name} } from "${homes.get(name)}";\n`;
  });
  return `import { Errno } from "../../abi/errno";
import { alloca } from "../base/stack";
import { tracing } from "../base/trace/points";
import { isUserRange } from "../base/io/usermem";
import { curproc } from "../process/process";
import { bypassSyscall, enterSyscall, leaveSyscall, mayStart } from "../syscalls/entry";
import { Parameter, traceSyscall } from "../trace/syscalls";
${imports.join("")}${calls.map(kernelEntry).join("")}`;
}

function kernelEntry(call) {
  const checks = call.args
    .filter(({ extent }) => extent)
    .map(
      ({ name, extent }) =>
        `  if (!isUserRange(${name}, ${extent})) return leaveSyscall(thread, Errno.EFAULT, traced);\n`,
    );
  return `
export function ${call.name}(${parameterList(call)}): Errno {
  const thread = enterSyscall();
  if (!mayStart(thread)) return bypassSyscall(thread);
  let traced: Parameter[] | null = null;
${call.traced ? tracePoint(call) : ""}${checks.join("")}  return leaveSyscall(thread, sys_${call.name}(${["curproc()", ...call.args.map(({ name }) => name)].join(", ")}), traced);
}
`;
}

function tracePoint({ name, declared, args }) {
  const signature = `${name} ${declared.replaceAll(": ", ":").replaceAll(",", "")}`.trim();
  const stores = args.map((arg, i) => `    store<i64>(raw, i64(${arg.name}), ${i * 8});\n`);
  return `  if (tracing) {\n    const raw = alloca(${args.length * 8});\n${stores.join("")}    traced = traceSyscall(thread, "${signature}", raw);\n  }\n`;
}

function libcDeclaration(call) {
  return `/** ${call.summary} */\nexport declare function ${call.name}(${parameterList(call)}): ${call.returns ? "i32" : "void"};\n`;
}

/** Each wrapper runs the signal handlers that are due, and restarts its call if the kernel says so. */
function libcWrappers(module, calls) {
  const wrappers = calls.map((call) => {
    const invocation = `raw.${call.name}(${call.args.map(({ name }) => name).join(", ")})`;
    const body = `let outcome: i32;
  do {
    outcome = ${invocation};
    if (outcome < SIGNALS_PENDING) break;
    outcome = runHandlers(outcome);
  } while (outcome == Errno.ERESTART);
  return outcome;`;
    return `
export function ${call.name}(${parameterList(call)}): ${call.returns ? "i32" : "void"} {
  ${call.returns ? body : `${invocation};`}
}
`;
  });
  return `import { Errno } from "../../abi/errno";
import { SIGNALS_PENDING } from "../../abi/signal";
import { runHandlers } from "../lib/libc/sys/signal";
import * as raw from "./imports/${module}";
${wrappers.join("")}`;
}

function hostBindings(calls) {
  const methods = calls.map(({ name, args }) => {
    const parameters = args.map((arg) => `${arg.name}: ${arg.type === "i64" ? "bigint" : "number"}`);
    return `  ${name}(${parameters.join(", ")}): number;\n`;
  });
  const rows = calls.map(({ module, name, args, returns }) => {
    const params = args.map(({ type }) => (type === "i64" ? "i64" : "i32"));
    return `  ${JSON.stringify({ module, name, params, results: returns ? ["i32"] : [] })},\n`;
  });
  return `export interface Syscalls {
${methods.join("")}}

export interface SyscallInfo {
  readonly module: string;
  readonly name: keyof Syscalls;
  readonly params: readonly string[];
  readonly results: readonly string[];
}

export const SYSCALLS: readonly SyscallInfo[] = [
${rows.join("")}];
`;
}

/** The text of docs/system-calls.md. */
export function referencePage() {
  const calls = readSyscallTable();
  const sections = GUEST_MODULES.map((module) => {
    const rows = calls
      .filter((call) => call.module === module)
      .map(({ name, declared, summary }) => `| \`${name}(${declared})\` | ${summary} |\n`);
    return `## ${module}\n\n| Call | What it does |\n|---|---|\n${rows.join("")}`;
  });
  return `# System calls

\`npm run docs\` writes this page from [abi/syscalls.master](../abi/syscalls.master).

Each call returns an errno (WASI's numbers, 0 for success) and stores any result through a pointer.
\`long\` and \`rights\` are one \`i64\`. \`bytes\`, \`path\`, \`strings\`, \`buffer\` and \`dirents\` are two \`i32\`s:
an address and a length. Every other type is one \`i32\`. Flags and structure layouts are in [abi/](../abi).

${sections.join("\n")}`;
}

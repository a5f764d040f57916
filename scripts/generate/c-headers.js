/** Derives the C library's view of the kernel from abi/: its constants, and a function for each system call. */
import { readdirSync, readFileSync } from "node:fs";
import { readSyscallTable } from "./syscall-table.js";

const BANNER = "/* Generated from abi/. Do not edit. */\n";
const WASI = "wasi_snapshot_preview1";
/** What no program sees, and what <wasi/api.h> already has. */
const OMITTED = /^(host|ext2|jbd|runtime|trace|wasi)\./;

/** The constants that each public header offers under their usual names: its file in abi/, and which ones. */
const PUBLIC = {
  fcntl: ["fcntl", /^F_(DUPFD|.ETLK|..LCK)/],
  ioctl: ["ioctl", /^(FIONREAD|TIOC)/],
  limits: ["limits process", /^(?!NICE).*_MAX$|^PIPE_BUF$/],
  mman: ["mman", /^(?!MAP_ALIGNMENT)/],
  signal: ["signal", /^(?!SIGNALS_)(N?SIG|SA_)/],
  stat: ["stat", /PERMS$|^DEFFILEMODE$|^S_BLKSIZE$/],
  termios: ["termios", /^(?!VDISABLE)[A-Z\d_]+$/],
  wait: ["process", /^W/],
};

/** An enum's members keep its name before theirs, unless they are C's own, as SIGHUP and VEOF are. */
async function constantsOf(file) {
  const exports = Object.entries(await import(`../../dist/abi/${file}.js`));
  const members = ([prefix, value]) =>
    typeof value === "object"
      ? Object.entries(value).map(([name, number]) => [
          /^(SIG|V|E)[A-Z\d]+$/.test(name) ? name : `${prefix}_${name}`,
          number,
        ])
      : [[prefix, value]];
  return exports.flatMap(members).filter(([, value]) => typeof value === "number");
}

const defines = (constants, prefix) =>
  constants.map(([name, value]) => `#define ${prefix}${name} ${value < 0 ? `(${value})` : value}\n`).join("");

/** @returns {Promise<Record<string, string>>} By path under userland/c. */
export async function generatedFiles() {
  const abi = readdirSync("abi").filter((name) => name.endsWith(".ts") && !OMITTED.test(name));
  const all = async (files) => (await Promise.all(files.map(constantsOf))).flat();
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const calls = readSyscallTable().filter(({ module }) => module !== "host");
  const files = {
    "include/kwasi/abi.h": `#define KWASI_VERSION "${version}"\n${defines(await all(abi.map((name) => name.slice(0, -".ts".length))), "KWASI_")}`,
    "include/kwasi/syscalls.h": syscallsHeader(calls),
    "lib/wasi.c": wasiFunctions(calls.filter(({ module }) => module === WASI)),
  };
  for (const [header, [sources, pattern]] of Object.entries(PUBLIC)) {
    const chosen = (await all(sources.split(" "))).filter(([name]) => pattern.test(name));
    files[`include/kwasi/constants/${header}.h`] = defines(chosen, "");
  }
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, BANNER + text]));
}

const C_TYPES = {
  fd: "int32_t ",
  int: "int32_t ",
  size: "uint32_t ",
  long: "int64_t ",
  "*u32": "uint32_t *",
  "*u64": "uint64_t *",
};

/** The table does not say which buffers the kernel writes to, and `const void *` takes either kind. */
function parametersOf({ plain }) {
  return (plain.match(/[^, ][^,]*/g) ?? []).flatMap((parameter) => {
    const [name, type] = parameter.split(": ");
    const first = { name, type: C_TYPES[type] ?? (type.startsWith("*") ? "void *" : "const void *") };
    return type === "bytes"
      ? [first, { name: `${name}Length`, type: C_TYPES.size, lengthOf: name }]
      : [first];
  });
}

const declare = (parameters) => parameters.map(({ name, type }) => type + name).join(", ") || "void";
const pass = (parameters) => parameters.map(({ name }) => name).join(", ");

function syscallsHeader(calls) {
  const declarations = calls.map((call) => {
    const { module, name, summary, returns } = call;
    const parameters = parametersOf(call);
    const [result, invocation] = [returns ? "int" : "_Noreturn void", `__sys_${name}(${pass(parameters)})`];
    return `
/* ${summary} */
__attribute__((import_module("${module}"), import_name("${name}"))) ${result} __sys_${name}(${declare(parameters)});
static inline ${result} sys_${name}(${declare(parameters)}) { ${returns ? `__KWASI_CALL(${invocation})` : invocation}; }
`;
  });
  return `/* Every system call. sys_NAME returns an errno, after running any signal handlers that are due. */
#ifndef _KWASI_SYSCALLS_H
#define _KWASI_SYSCALLS_H

#include <kwasi/abi.h>
#include <kwasi/decls.h>
#include <stdint.h>

#define __KWASI_CALL(call) \\
	int outcome; \\
	do { \\
		outcome = call; \\
		if (outcome & KWASI_SIGNALS_PENDING) \\
			__kwasi_run_handlers(); \\
		outcome &= ~KWASI_SIGNALS_PENDING; \\
	} while (outcome == KWASI_ERESTART); \\
	return outcome

__BEGIN_DECLS

void __kwasi_run_handlers(void);
${declarations.join("")}
__END_DECLS

#endif
`;
}

/** wasi-libc makes its calls through these. Its own versions know nothing of signals, and take a path as a string. */
function wasiFunctions(calls) {
  const functions = calls.map((call) => {
    const parameters = parametersOf(call);
    const isImplied = ({ lengthOf }) => call.name.startsWith("path_") && lengthOf && lengthOf !== "buffer";
    const args = parameters.map((each) => (isImplied(each) ? `strlen(${each.lengthOf})` : each.name));
    const head = `__wasi_${call.name}(${declare(parameters.filter((each) => !isImplied(each)))})`;
    const invocation = `sys_${call.name}(${args.join(", ")})`;
    return call.returns ? `int ${head} { return ${invocation}; }\n` : `void ${head} { ${invocation}; }\n`;
  });
  return `#include <kwasi/syscalls.h>\n#include <string.h>\n\n${functions.join("")}`;
}

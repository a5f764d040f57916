/** What may import what, in the kernel and beside it. */
import { importOrder, noImportCycles } from "./imports.js";
import { layer } from "./layer.js";

const SOURCES = ["kernel/**/*.ts", "vfs/**/*.ts"];
const OUTSIDE = "\\.\\./(host|userland|preempt)/";

/** From the bottom up. Those in one array stand side by side. */
const LAYERS = [
  "kernel/base",
  "vfs/block/buf.ts",
  "vfs",
  ["vfs/name", "vfs/block"],
  "vfs/fs",
  "kernel/file",
  ["kernel/ipc", "kernel/vm"],
  "kernel/process",
  ["kernel/tty", "kernel/procfs"],
  ["kernel/dev", "kernel/trace"],
  "kernel/syscalls",
  "kernel/wasi",
  "kernel/generated",
  "kernel/main.ts",
];

/** The only files that may import one another in a circle. docs/architecture.md says why each does. */
const CYCLES = [
  "vfs/{componentname,dirent,lifecycle,lockf,mount,permissions,show,vnode,vop}.ts",
  "vfs/fs/{ext2fs,hostfs,unionfs}/**",
  "kernel/process/{exit,process,session,signal,threads}.ts",
];

export const kernelRules = [
  importOrder(SOURCES, LAYERS),
  noImportCycles(SOURCES, CYCLES),
  layer(
    SOURCES,
    `${OUTSIDE}|/abi/wasi$`,
    "The kernel reaches the host only by its imports, and WASI belongs in kernel/wasi/.",
  ),
  // A trace decodes WASI's calls too.
  layer(["kernel/{wasi,trace}/**"], OUTSIDE, "The kernel reaches the host only by its imports."),
  layer(["abi/**/*.ts"], "^\\.\\./", "abi/ depends on nothing."),
  layer(["preempt/**"], "^\\.\\./(?!abi/)", "preempt/ may use only abi/."),
];

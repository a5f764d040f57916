/** What may import what, in the host. */
import { importOrder, noImportCycles } from "./imports.js";
import { layer } from "./layer.js";
import { noDroppedRoutines } from "./routines.js";

/** As a folder of host/ would name it. */
const GUEST_SOURCE = "\\.\\./\\.\\./(kernel|vfs|preempt|userland)/";

/** From the bottom up. Those in one array stand side by side. */
const LAYERS = [
  "host/base",
  "host/generated",
  ["host/wasm", "host/toolchain", "host/disk"],
  "host/binding",
  ["host/fs", "host/engines"],
  "host/run",
  "host/load",
  "host/boot",
  "host/api",
  ["host/browser", "host/node"],
  ["host/index.ts", "host/wasi.ts", "host/cli"],
  "host/terminal",
  "host/playground",
];

export const hostRules = [
  importOrder(["host/**/*.ts"], LAYERS),
  noImportCycles(["host/**/*.ts"]),
  noDroppedRoutines(["host/**/*.ts"], ["host/playground/**"]),
  layer(
    ["host/**"],
    `^[^.]|/(node|cli|terminal|playground)/|${GUEST_SOURCE}`,
    "The core uses no package, and nothing of Node.",
  ),
  layer(
    ["host/*.ts"],
    "^[^.]|/(node|cli|terminal|playground)/|^\\.\\./(?!abi/)",
    "The core uses no package, and nothing of Node.",
  ),
  layer(
    ["host/{node,cli}/**"],
    `^(?!\\.|node:)|/(terminal|playground)/|${GUEST_SOURCE}`,
    "The Node side adds only Node's own modules.",
  ),
  layer(
    ["host/{terminal,playground}/**", "host/toolchain/asyncify.ts"],
    `^node:|/(node|cli)/|${GUEST_SOURCE}`,
    "This runs in a browser.",
  ),
];

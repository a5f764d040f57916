/** What may import what, in the host. */
import { layer } from "./layer.js";
import { noDroppedRoutines } from "./routines.js";

/** As a folder of host/ would name it. */
const GUEST_SOURCE = "\\.\\./\\.\\./(kernel|vfs|preempt|userland)/";

export const hostRules = [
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

/** What may import what, in the kernel and beside it. */
import { layer } from "./layer.js";

export const kernelRules = [
  layer(["abi/**/*.ts"], "^\\.\\./", "abi/ depends on nothing."),
  layer(["kernel/base/*.ts"], "^\\.\\./(?!\\.\\./abi/)", "kernel/base/ may use only abi/."),
  layer(["vfs/**"], "/(kernel/(?!base/)|host/|userland/)", "vfs/ may use only kernel/base/ and abi/."),
  layer(["kernel/**"], "\\.\\./(host|userland)/", "The kernel reaches the host only by its imports.", [
    "kernel/base/**",
  ]),
  layer(["preempt/**"], "^\\.\\./(?!abi/)", "preempt/ may use only abi/."),
];

/** The bundled userland, as a program that the loader can recognise and start. */
import { areEqual } from "../base/bytes.js";
import { AsyncifyRunner } from "./asyncify.js";
import type { Program } from "./engine.js";
import { bundledBytes, userlandInstances } from "./userland-instance.js";

export function isBundled(candidate: Uint8Array): boolean {
  return areEqual(candidate, bundledBytes());
}

export const bundledProgram: Program = {
  paths: "native",
  initialBytes: 0,
  instantiate: (process) => AsyncifyRunner.start(process, userlandInstances),
};

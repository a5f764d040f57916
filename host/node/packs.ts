/** In Node, each pack is a file beside this one. scripts/bundle/node.js puts it there. */
import { readFileSync } from "node:fs";

export function readPack(name: string): Uint8Array<ArrayBuffer> {
  const { buffer, byteOffset, length } = readFileSync(
    new URL(`./bundled-${name}-pack.wasm`, import.meta.url),
  );
  return new Uint8Array(buffer as ArrayBuffer, byteOffset, length);
}

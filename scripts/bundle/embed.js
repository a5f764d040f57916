/** Writes a Wasm module as JavaScript, in the form that host/base/embedded.ts describes and decodes. */
import { readFileSync } from "node:fs";
import { writeGenerated } from "../generate/generate.js";

const PREFIXES = ["}", "~"];
const PRINTABLE = Array.from({ length: 95 }, (_, i) => String.fromCharCode(0x20 + i));
/** No minifier has cause to escape these, in any kind of quotes, and they cannot end a <script>. */
const CHARACTERS = PRINTABLE.filter((character) => !"\"'`$\\<".includes(character));

/** Shortest first. */
const CODES = [
  ...CHARACTERS.filter((character) => !PREFIXES.includes(character)),
  ...PREFIXES.flatMap((prefix) => CHARACTERS.map((character) => prefix + character)),
];

/** @param {Uint8Array} bytes */
function encode(bytes) {
  const counts = new Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const commonestFirst = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const codes = counts.map((_, byte) => CODES[commonestFirst.indexOf(byte)]);
  return { codes, text: Array.from(bytes, (byte) => codes[byte]).join("") };
}

/** @param {string} target  One of asconfig.json's. @param {Uint8Array} bytes @returns {string} JavaScript. */
export function embedded(target, bytes) {
  const definition = `export const ${target}Bytes = () => decodeModule(${JSON.stringify(encode(bytes))});`;
  return `import { decodeModule } from "../base/embedded.js";\n${definition}\n`;
}

/** @param {string} target */
export function embed(target) {
  writeGenerated(
    `host/generated/${target}-module.js`,
    embedded(target, readFileSync(`build/${target}.wasm`)),
  );
}

/** All that tsc needs of a module, so that it need not wait for it. @param {string} target */
export function declareEmbedded(target) {
  const declaration = `export declare function ${target}Bytes(): Uint8Array<ArrayBuffer>;\n`;
  writeGenerated(`host/generated/${target}-module.d.ts`, declaration);
}

/**
 * A pack is only data. It imports nothing, so that every bundler gives it a file that stands alone.
 * @param {import("../generate/programs.js").Pack} pack
 */
export function embedPack({ name, module }) {
  const encoded = JSON.stringify(encode(readFileSync(module)));
  writeGenerated(`host/generated/${name}-pack.js`, `export default ${encoded};\n`);
}

/** The imports of the packs that load on first use. Each is spelled out, for bundlers to find. @param {string[]} packs */
export function writePackImports(packs) {
  const imports = packs
    .filter((pack) => pack !== "base")
    .map((pack) => `  ${pack}: () => import("./${pack}-pack.js"),\n`);
  writeGenerated("host/generated/pack-imports.js", `export const PACK_IMPORTS = {\n${imports.join("")}};\n`);

  const declare = (name, text) =>
    writeGenerated(
      `host/generated/${name}.d.ts`,
      `import type { EmbeddedModule } from "../base/embedded.js";\n${text}\n`,
    );
  declare(
    "pack-imports",
    "export declare const PACK_IMPORTS: Record<string, () => Promise<{ default: EmbeddedModule }>>;",
  );
  declare("base-pack", "declare const pack: EmbeddedModule;\nexport default pack;");
}

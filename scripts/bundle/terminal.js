/**
 * Makes the two modules of kwasi/terminal that tsc cannot. With them it needs no import map, no
 * stylesheet and no bundler that understands workers. host/terminal/*.d.ts declare them.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const FOLDER = "dist/host/terminal";
const COMMON = { bundle: true, target: "es2022", charset: "utf8", logLevel: "warning" };

const XTERM = `
  export { Terminal } from "@xterm/xterm/lib/xterm.mjs";
  export { FitAddon } from "@xterm/addon-fit/lib/addon-fit.mjs";
  export { default as XTERM_CSS } from "@xterm/xterm/css/xterm.css";`;

await build({
  ...COMMON,
  stdin: { contents: XTERM, resolveDir: "." },
  outfile: `${FOLDER}/xterm.js`,
  format: "esm",
  minify: true,
  loader: { ".css": "text" },
  banner: { js: `/*! xterm.js\n${readFileSync("node_modules/@xterm/xterm/LICENSE", "utf8")}*/` },
});

const worker = await build({ ...COMMON, entryPoints: [`${FOLDER}/worker.js`], format: "iife", write: false });
writeFileSync(
  `${FOLDER}/worker-source.js`,
  `export const WORKER_SOURCE = ${JSON.stringify(worker.outputFiles[0].text)};
export { PACK_IMPORTS } from "../generated/pack-imports.js";
`,
);

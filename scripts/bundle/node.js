/**
 * Joins the modules behind each of Node's entry points, because loading a hundred files takes longer
 * than booting a machine. The results lie beside the originals, so that relative URLs still hold.
 */
import { copyFileSync, readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { listPacks } from "../generate/programs.js";

const FOLDER = "dist/host/node";
const PREFIX = "bundled-";

/** Node can read a file in much less time than it takes to parse and decode an embedded module. */
const modulesAsFiles = {
  name: "modules-as-files",
  setup(bundler) {
    bundler.onLoad({ filter: /generated.\w+-module\.js$/ }, ({ path }) => {
      const target = basename(path, "-module.js");
      const file = `${PREFIX}${target}.wasm`;
      copyFileSync(`build/${target}.wasm`, `${FOLDER}/${file}`);
      const contents = `import { readFileSync } from "node:fs";
        export function ${target}Bytes() {
          const { buffer, byteOffset, length } = readFileSync(new URL("./${file}", import.meta.url));
          return new Uint8Array(buffer, byteOffset, length);
        }`;
      return { contents };
    });
  },
};

for (const name of readdirSync(FOLDER)) if (name.startsWith(PREFIX)) rmSync(`${FOLDER}/${name}`);
for (const { name, module } of listPacks()) copyFileSync(module, `${FOLDER}/${PREFIX}${name}-pack.wasm`);
const options = { outdir: FOLDER, bundle: true, format: "esm", platform: "node", logLevel: "warning" };
await build({ ...options, entryPoints: [`${FOLDER}/worker-thread.js`], allowOverwrite: true });
await build({
  ...options,
  entryPoints: { index: `${FOLDER}/index.js`, wasi: `${FOLDER}/wasi.js`, cli: "dist/host/cli/main.js" },
  entryNames: `${PREFIX}[name]`,
  chunkNames: `${PREFIX}[hash]`,
  splitting: true,
  packages: "external",
  plugins: [modulesAsFiles],
});

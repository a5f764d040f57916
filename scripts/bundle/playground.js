/** Makes dist/playground: the whole site but for the toolchain, with only relative URLs. */
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { build } from "esbuild";

const SOURCE = "host/playground";
const OUTPUT = "dist/playground";

/** The playground is type-checked against the library's source, and is bundled with its build. */
const builtLibrary = {
  name: "built-library",
  setup({ onResolve }) {
    // The page's terminal never boots a machine of its own.
    onResolve({ filter: /\/worker-source\.js$/ }, () => ({ external: true }));
    onResolve({ filter: /^\.\.\// }, ({ path, resolveDir }) => {
      const target = resolve(resolveDir, path);
      const leavesSource = resolveDir.startsWith(resolve(SOURCE)) && !target.startsWith(resolve(SOURCE));
      return leavesSource ? { path: resolve("dist", relative(".", target)) } : undefined;
    });
  },
};

function readExamples() {
  const folder = join(SOURCE, "examples");
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );
}

/** The bundles hold other people's code, whose licences ask to be passed on with it. */
function licences(inputs) {
  const bundled = inputs.flatMap((path) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  const names = new Set(["@xterm/xterm", "@xterm/addon-fit", ...bundled].sort());
  const sections = [...names].map((name) => [name, join("node_modules", name, "LICENSE")]);
  return [["kwasi", "LICENSE"], ...sections]
    .map(([name, path]) => `== ${name} ==\n\n${readFileSync(path, "utf8").trim()}\n`)
    .join("\n");
}

rmSync(OUTPUT, { recursive: true, force: true });
const common = {
  bundle: true,
  minify: true,
  format: "esm",
  splitting: true,
  chunkNames: "kwasi-[name]-[hash]",
  outdir: OUTPUT,
  plugins: [builtLibrary],
};
const [{ metafile }] = await Promise.all([
  build({
    ...common,
    entryPoints: [
      { in: `${SOURCE}/page/main.ts`, out: "kwasi-page" },
      { in: `${SOURCE}/style/main.css`, out: "kwasi-page" },
    ],
    metafile: true,
  }),
  build({
    ...common,
    entryPoints: { "kwasi-worker": `${SOURCE}/worker/main.ts` },
    define: { EXAMPLES: JSON.stringify(readExamples()) },
    // With no import or export left, tools would take the module for CommonJS.
    footer: { js: "export {};" },
  }),
]);
for (const name of ["index.html", "icon.svg"]) copyFileSync(join(SOURCE, name), join(OUTPUT, name));
writeFileSync(join(OUTPUT, "licenses.txt"), licences(Object.keys(metafile.inputs)));

/** The packed library in each way of building a page, with no setting but where the files are. */
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import {
  browserTest,
  CHECKOUT,
  PATIENCE,
  serve,
  startServer,
  terminalOf,
  useChromium,
} from "../support/browser";
import { projectWithKwasi, runIn, USER_ENVIRONMENT } from "../support/package";
import { cProgram } from "../support/programs";

const open = useChromium();
const project = await projectWithKwasi("site");
const tool = await cProgram("tool");
const VITE = join(CHECKOUT, "node_modules/vite/bin/vite.js");
const read = (path) => readFileSync(join(project, path), "utf8");

async function expectWorking(url) {
  const page = await open(url);
  const expected = ["A\nB\n", "class"];
  await expect.poll(() => page.evaluate("globalThis.outcomes"), PATIENCE).toEqual([expected, expected]);
  await terminalOf(page).shows("lanimret");
}

async function expectWorkingFolder(folder, files = {}) {
  const site = await serve(join(project, folder), { "/tool.wasm": tool, ...files });
  onTestFinished(site.close);
  await expectWorking(site.url);
}

browserTest("Vite's development server runs it", async () => {
  writeFileSync(join(project, "tool.wasm"), tool);
  const server = await startServer([VITE, "--host", "127.0.0.1"], { cwd: project, env: USER_ENVIRONMENT });
  await expectWorking(server.url);
  expect(server.errors()).toBe("");
});

browserTest("Vite builds it", async () => {
  const { stderr } = await runIn(project, process.execPath, VITE, "build", "--outDir", "vite");
  // The one complaint is that a chunk is large.
  expect(
    stderr.replace(/\[plugin [^\n]*\s*\(!\) Some chunks are larger[^]*chunkSizeWarningLimit\./, "").trim(),
  ).toBe("");
  await expectWorkingFolder("vite");
});

browserTest("webpack builds it", async () => {
  const { default: webpack } = await import("webpack");
  const config = { context: project, entry: "./main.js", output: { path: join(project, "webpack") } };
  const stats = await new Promise((resolve, reject) =>
    webpack({ ...config, mode: "production" }, (error, stats) => (error ? reject(error) : resolve(stats))),
  );
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
  expect([...errors, ...warnings.filter(({ message }) => !/size limit|performance/.test(message))]).toEqual(
    [],
  );
  copyFileSync(join(project, "index.html"), join(project, "webpack/index.html"));
  await expectWorkingFolder("webpack");
});

browserTest("esbuild builds it", async () => {
  const options = { absWorkingDir: project, bundle: true, format: "esm", outdir: "esbuild" };
  const { warnings } = await esbuild.build({ ...options, entryPoints: ["main.js", "worker.js"] });
  expect(warnings).toEqual([]);
  await expectWorkingFolder("esbuild", { "/index.html": read("index.html") });
});

browserTest("a plain module script imports it", async () => {
  // An import map would not reach the worker, so the scripts name the package's files.
  const { exports } = JSON.parse(read("node_modules/kwasi/package.json"));
  const pathOf = (entry) => `/node_modules/kwasi/${exports[entry].default ?? exports[entry]}`;
  const byPath = (name) => read(name).replace(/"kwasi(.*)"/g, (_, rest) => `"${pathOf(`.${rest}`)}"`);
  await expectWorkingFolder(".", { "/main.js": byPath("main.js"), "/try-kwasi.js": byPath("try-kwasi.js") });
});

/** Builds `script` into a page, in a new folder of the project, and opens it. */
async function openBuilt(script, folder, build) {
  mkdirSync(join(project, folder));
  writeFileSync(join(project, folder, "page.js"), script);
  writeFileSync(join(project, folder, "index.html"), '<script type="module" src="./page.js"></script>');
  await build(join(project, folder));
  const site = await serve(join(project, folder, "dist"));
  onTestFinished(site.close);
  return { site, page: await open(site.url) };
}

const BUILDS = {
  async esbuild(folder) {
    const options = { bundle: true, minify: true, splitting: true, format: "esm", outdir: "dist" };
    await esbuild.build({ ...options, absWorkingDir: folder, entryPoints: ["page.js"] });
    copyFileSync(join(folder, "index.html"), join(folder, "dist/index.html"));
  },
  Vite: (folder) => runIn(folder, process.execPath, VITE, "build"),
};

for (const [name, build] of Object.entries(BUILDS)) {
  browserTest(`with ${name}, a page that runs echo hi | sort downloads at most 450 KB gzipped`, async () => {
    const script = `import { boot } from "kwasi";
      globalThis.outcome = boot().then((machine) => machine.exec("echo hi | sort"));`;
    const { site, page } = await openBuilt(script, `small-${name}`, build);
    expect(await page.evaluate("outcome.then(({ stdout }) => stdout)")).toBe("hi\n");
    await page.waitForLoadState("networkidle");
    const bodies = site.served.map(({ body }) => body);
    expect(bodies.join()).not.toContain("xterm-viewport");
    expect(bodies.reduce((total, body) => total + gzipSync(body).length, 0)).toBeLessThanOrEqual(450_000);
  });
}

test("the WASI class comes without the userland", async () => {
  const inputsOf = async (entry) => {
    const stdin = { contents: `export * from "${entry}";`, resolveDir: project };
    const { metafile } = await esbuild.build({
      stdin,
      bundle: true,
      format: "esm",
      write: false,
      metafile: true,
    });
    return Object.keys(metafile.inputs).join("\n");
  };
  expect(await inputsOf("kwasi")).toMatch(/-pack\.js/);
  expect(await inputsOf("kwasi/wasi")).toMatch(/kernel-module/);
  expect(await inputsOf("kwasi/wasi")).not.toMatch(/-pack\.js/);
});

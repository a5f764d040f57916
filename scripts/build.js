/**
 * Brings node_modules and dist up to date, doing only the steps whose inputs have changed.
 * It writes to standard error alone, because `npm start` runs it ahead of the user's program.
 */
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { declareEmbedded, embed, embedPack, writePackImports } from "./bundle/embed.js";
import { generate, writeGenerated } from "./generate/generate.js";
import { summaries } from "./generate/help-texts.js";
import { CHOSEN, describeUserland, listPacks, writePackEntries } from "./generate/programs.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const TARGETS = ["kernel", "preempt"];
const PACKS = listPacks();
/** Plain JavaScript, which is copied into dist. A change in it does not call for tsc. */
const EMBEDDED = [
  ...TARGETS.map((target) => `${target}-module`),
  ...PACKS.map(({ name }) => `${name}-pack`),
  "pack-imports",
  "userland",
].map((name) => `host/generated/${name}.js`);
const COMPILER = [
  "asconfig.json",
  "node_modules/assemblyscript/package.json",
  "node_modules/binaryen/package.json",
  "scripts/compile/assemblyscript.js",
  "scripts/passes",
];
const C_INPUTS = [
  "userland/c",
  "abi",
  "userland/generated/version.ts",
  "scripts/generate/c-headers.js",
  "scripts/compile/c.js",
  "scripts/generate/syscall-table.js",
];
const PROBE_INPUTS = [
  "abi/runtime.ts",
  "asconfig.json",
  "kernel/base/collector.ts",
  "kernel/base/heap.ts",
  "node_modules/assemblyscript/package.json",
  "node_modules/binaryen/package.json",
  "package.json",
  "scripts/assumptions",
  "scripts/passes",
  "userland/lib/libc/crt/heap.ts",
];

/** @param {string} command @param {string[]} args */
function run(command, args) {
  return new Promise((resolve) => {
    const child = spawn(command, args, {
      stdio: ["ignore", 2, 2],
      shell: command === "npm" && process.platform === "win32",
    });
    child.on("exit", (status) => (status === 0 ? resolve() : process.exit(1)));
  });
}

/** @param {string[]} inputs  Files and folders. */
function fingerprint(inputs, settings) {
  const hash = createHash("sha1").update(settings);
  for (const input of inputs) {
    const names = statSync(input).isDirectory() ? readdirSync(input, { recursive: true }).sort() : [""];
    for (const path of names.map((name) => (name ? `${input}/${name}` : input))) {
      if (statSync(path).isFile() && !EMBEDDED.includes(path))
        hash.update(`${path}\0`).update(readFileSync(path));
    }
  }
  return hash.digest("hex");
}

/**
 * Undefined if `output` is up to date. Otherwise a function to call once it has been made.
 * @param {string} name @param {string[]} inputs @param {string} output @returns {(() => void) | undefined}
 */
function beginStep(name, inputs, output, settings = "") {
  const stamp = `build/${name}.stamp`;
  const current = fingerprint(inputs, settings);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === current) return undefined;
  console.error(`building the ${name}`);
  rmSync(stamp, { force: true });
  return () => writeGenerated(stamp, current);
}

/** @param {string} name @param {string[]} inputs @param {string} output @param {() => Promise<void>} action */
async function step(name, inputs, output, action) {
  const finish = beginStep(name, inputs, output);
  if (!finish) return;
  await action();
  finish();
}

/** What `folder` holds besides `exception`, which has a step of its own. */
function allBut(folder, exception) {
  return readdirSync(folder)
    .flatMap((name) => (name === exception ? [] : `${folder}/${name}`))
    .sort();
}

/** Whether every package that the lockfile requires is there, in its version. */
function dependenciesAreInstalled() {
  const read = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {});
  const installed = read("node_modules/.package-lock.json");
  return Object.entries(read("package-lock.json")).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
}

/** @param {string} entry @returns {string[]} An AssemblyScript file, and all that it imports, however indirectly. */
function withImports(entry) {
  const files = new Set([entry]);
  for (const file of files) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/\b(?:from|import) ["'](\.[^"']*)["']/g)) {
      const imported = posix.join(posix.dirname(file), `${path}.ts`);
      // asc has the better message for a file that is not there.
      if (existsSync(imported)) files.add(imported);
    }
  }
  return [...files].sort();
}

/** @param {string} target @param {string[]} sources */
async function buildTarget(target, sources) {
  const module = `build/${target}.wasm`;
  await step(target, [...sources, "abi", ...COMPILER], module, () =>
    run(process.execPath, ["scripts/compile/assemblyscript.js", target]),
  );
  await step(
    `${target}-module`,
    [module, "scripts/bundle/embed.js"],
    `host/generated/${target}-module.js`,
    () => embed(target),
  );
}

/**
 * The jobs that compile the packs whose sources have changed. There is one to a processor, and not one to a pack,
 * because a new process spends as long on warming binaryen up as a small pack takes.
 */
function packJobs() {
  const settings = CHOSEN ? `quick ${process.env.KWASI_OPTIMIZE}` : "";
  const stale = PACKS.flatMap(({ name, entry, module }) => {
    const finish = beginStep(`${name}-pack`, [...withImports(entry), ...COMPILER], module, settings);
    return finish ? { name, finish } : [];
  });
  const count = Math.min(stale.length, availableParallelism());
  return Array.from({ length: count }, (_, job) => async () => {
    const share = stale.filter((_, i) => i % count === job);
    await run(process.execPath, [
      "scripts/compile/assemblyscript.js",
      "userland",
      ...share.map(({ name }) => name),
    ]);
    for (const { finish } of share) finish();
  });
}

/** The C headers take their constants from dist/abi. */
async function buildHostAndC() {
  await step("host", [...allBut("host", "playground"), "abi", "tsconfig.json"], "dist", async () => {
    rmSync("dist", { recursive: true, force: true });
    await run(process.execPath, ["node_modules/typescript/bin/tsc"]);
  });
  await step("c-library", C_INPUTS, "build/c", () => run(process.execPath, ["scripts/compile/c.js"]));
}

/** Starts the jobs in order, one to a processor. @param {(() => Promise<void>)[]} jobs */
async function inParallel(jobs) {
  const work = async () => {
    while (jobs.length > 0) await jobs.shift()();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

/** The last build may have had other packs, as before a quick one. */
function removeStaleModules() {
  for (const path of readdirSync("host/generated").map((name) => `host/generated/${name}`)) {
    if (!path.endsWith(".js") || EMBEDDED.includes(path)) continue;
    for (const stale of [path, `dist/${path}`]) rmSync(stale, { force: true });
  }
}

if (!dependenciesAreInstalled())
  await run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
// First, since a compiler that breaks an assumption may fail the other steps less clearly, or not at all.
await step("probes", PROBE_INPUTS, "build", () => run(process.execPath, ["scripts/assumptions/main.js"]));
generate();
writePackEntries();
writeGenerated("userland/generated/summaries.ts", summaries());
const { version } = JSON.parse(readFileSync("package.json", "utf8"));
writeGenerated("userland/generated/version.ts", `export const VERSION = "${version}";\n`);
describeUserland();
TARGETS.forEach(declareEmbedded);
writePackImports(PACKS.map(({ name }) => name));
removeStaleModules();
// The long jobs go first, so that the processors finish together.
await inParallel([
  ...packJobs(),
  buildHostAndC,
  () => buildTarget("kernel", ["kernel", "vfs"]),
  () => buildTarget("preempt", ["preempt"]),
]);
for (const pack of PACKS) {
  const output = `host/generated/${pack.name}-pack.js`;
  await step(`${pack.name}-pack-module`, [pack.module, "scripts/bundle/embed.js"], output, () =>
    embedPack(pack),
  );
}
for (const path of EMBEDDED) copyFileSync(path, `dist/${path}`);
await step("c-package", ["build/c-library.stamp"], "dist/c", async () => {
  rmSync("dist/c", { recursive: true, force: true });
  cpSync("build/c", "dist/c", { recursive: true });
});
await step(
  "bundles",
  ["build/host.stamp", "dist/host/generated", "scripts/bundle/node.js"],
  "dist/host/node/bundled-index.js",
  () => run(process.execPath, ["scripts/bundle/node.js"]),
);
await step(
  "terminal",
  ["build/host.stamp", "dist/host/generated", "package-lock.json", "scripts/bundle/terminal.js"],
  "dist/host/terminal/worker-source.js",
  () => run(process.execPath, ["scripts/bundle/terminal.js"]),
);
if (process.env.KWASI_PLAYGROUND !== "0") {
  const inputs = ["host/playground", "build/terminal.stamp", "scripts/bundle/playground.js"];
  await step("playground", inputs, "dist/playground", () =>
    run(process.execPath, ["scripts/bundle/playground.js"]),
  );
}

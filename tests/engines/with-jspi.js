/**
 * Runs the tests that depend on the engine, on a Node that has JSPI: this one, or else one that it installs
 * under build/. Arguments go to vitest in place of those tests' folders.
 */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const NODE_VERSION = "24.24.0";
const FOLDERS = ["tests/engines", "tests/sandbox", "tests/trace"];

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));

/** @param {string} program @param {string[]} args @param {Record<string, string>} env */
function run(program, args, env = {}) {
  const { status, error } = spawnSync(program, args, { stdio: "inherit", env: { ...process.env, ...env } });
  if (error) console.error(`cannot run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** @returns {string} */
function nodeWithJspi() {
  if ("Suspending" in WebAssembly) return process.execPath;
  if (process.platform !== "linux") {
    console.error(`this Node has no JSPI, and another is installed only on Linux; use Node ${NODE_VERSION}`);
    process.exit(1);
  }
  const [name, prefix] = [`node-linux-${process.arch}`, `build/jspi/${NODE_VERSION}`];
  const path = `${prefix}/node_modules/${name}/bin/node`;
  const flags = ["--no-save", "--ignore-scripts", "--no-audit", "--no-fund"];
  if (!existsSync(path)) run("npm", ["install", "--prefix", prefix, ...flags, `${name}@${NODE_VERSION}`]);
  return path;
}

const args = process.argv.length > 2 ? process.argv.slice(2) : FOLDERS;
run(nodeWithJspi(), ["node_modules/vitest/vitest.mjs", "run", ...args], { EXPECT_JSPI: "true" });

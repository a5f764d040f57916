/** Machines on the kernel of tests/test-kernel, which is compiled once and kept in build/. */
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { Machine } from "#dist/host/api/machine.js";
import { nodePlatform } from "#dist/host/node/platform.js";
import { cached } from "./compile.js";

const FOLDER = "tests/test-kernel";

async function compile() {
  const output = join(tmpdir(), `kwasi-test-kernel-${process.pid}.wasm`);
  const args = [`${FOLDER}/main.as.ts`, "--target", "kernel", "--optimizeLevel", "0", "--outFile", output];
  await promisify(execFile)(process.execPath, ["node_modules/assemblyscript/bin/asc.js", ...args]);
  const bytes = readFileSync(output);
  rmSync(output);
  return bytes;
}

async function load() {
  const sources = ["build/kernel.stamp", ...readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`)];
  const key = sources.map((path) => readFileSync(path, "utf8")).join();
  return new WebAssembly.Module(readFileSync(await cached("test-kernel", key, compile)));
}

let kernel;

/** Every host mount lies under a slowfs, and root can mount one over a new tmpfs. */
export async function bootTestKernel(options = {}) {
  return Machine.boot({ ...nodePlatform, kernel: await (kernel ??= load()) }, options);
}

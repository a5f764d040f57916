/** Compiles the C programs once, before the tests that share them start, and makes a folder that outlasts them all. */
import { accessSync, constants, mkdtempSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { skipOptimizingTier } from "../../scripts/quick-wasm.js";
import { compileC } from "./compile.js";
import { removeTree } from "./remove.js";

/** @param {string} folder */
function canSearch(folder) {
  try {
    accessSync(folder, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The tests, and the tools that they start, inherit these. */
function levelEnvironment() {
  process.umask(0o022);
  // In a locale that is not installed, or not UTF-8, Chromium drops the name of a download that is not ASCII.
  process.env.LC_ALL = "C.UTF-8";
  // One folder that cannot be searched turns every "not found" into "permission denied".
  process.env.PATH = process.env.PATH.split(delimiter).filter(canSearch).join(delimiter);
}

export default async function setup(project) {
  levelEnvironment();
  // Each of several hundred Nodes would spend a tenth of a second on these. Only an install from git needs a network.
  if (!process.env.KWASI_INSTALL) delete process.env.NODE_EXTRA_CA_CERTS;
  skipOptimizingTier();
  const folder = new URL("../programs/", import.meta.url);
  for (const name of readdirSync(folder)) if (name.endsWith(".c")) await compileC(new URL(name, folder));
  const scratch = mkdtempSync(join(tmpdir(), "kwasi-test-"));
  project.provide("scratch", scratch);
  return () => removeTree(scratch);
}

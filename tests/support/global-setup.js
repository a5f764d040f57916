/** Compiles the C programs once, before the tests that share them start, and makes a folder that outlasts them all. */
import { mkdtempSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { skipOptimizingTier } from "../../scripts/quick-wasm.js";
import { compileC } from "./compile.js";
import { removeTree } from "./remove.js";

export default async function setup(project) {
  // Each of several hundred Nodes would spend a tenth of a second on these. Only an install from git needs a network.
  if (project.config.mode !== "git-install") delete process.env.NODE_EXTRA_CA_CERTS;
  skipOptimizingTier();
  const folder = new URL("../programs/", import.meta.url);
  for (const name of readdirSync(folder)) if (name.endsWith(".c")) await compileC(new URL(name, folder));
  const scratch = mkdtempSync(join(tmpdir(), "kwasi-test-"));
  project.provide("scratch", scratch);
  return () => removeTree(scratch);
}

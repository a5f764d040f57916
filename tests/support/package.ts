/** A user's project, outside the checkout, with kwasi installed in it and nothing else. */
import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll } from "vitest";
import { CHECKOUT } from "./browser";

/** `npm test` hands its own settings down, and they would lead npm back to the checkout. */
export const USER_ENVIRONMENT = Object.fromEntries([
  ...Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$|VITEST)/.test(name)),
  ["NO_COLOR", "1"],
]);

/** Rejects, with all the output, unless the program succeeds. */
export function runIn(cwd, program, ...args) {
  return promisify(execFile)(program, args, { cwd, env: USER_ENVIRONMENT }).catch((error) => {
    throw new Error(error.message + error.stdout);
  });
}

/**
 * The project starts as a copy of `template`, a folder of tests/package/. kwasi comes from the built
 * tree by `npm pack`; or, if KWASI_INSTALL is "git", from the last commit, which npm then builds.
 */
export async function projectWithKwasi(template) {
  const project = realpathSync(mkdtempSync(join(tmpdir(), "kwasi-user-")));
  afterAll(() => rmSync(project, { recursive: true }));
  cpSync(join(CHECKOUT, "tests/package", template), project, { recursive: true });
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  const source = process.env.KWASI_INSTALL === "git" ? [await gitUrl()] : ["--offline", await pack(project)];
  await runIn(project, "npm", "install", "--no-audit", "--no-fund", ...source);
  return project;
}

async function pack(folder) {
  const { stdout } = await runIn(CHECKOUT, "npm", "pack", "--ignore-scripts", "--pack-destination", folder);
  return join(folder, stdout.trim());
}

async function gitUrl() {
  const { stdout } = await runIn(CHECKOUT, "git", "rev-parse", "HEAD");
  return `git+${pathToFileURL(CHECKOUT)}#${stdout.trim()}`;
}

/** kwasi as a user gets it. `npm run test:git-install` runs these on a copy that npm builds from git. */
import { join } from "node:path";
import { publint } from "publint";
import { expect, test } from "vitest";
import { browserTest, CHECKOUT, startServer, useChromium } from "../support/browser";
import { bootForTest } from "../support/machines";
import { projectWithKwasi, runIn, USER_ENVIRONMENT } from "../support/package";
import { userOf } from "../support/playground";

const open = useChromium();
const project = await projectWithKwasi("consumer");
const tsc = (...args) =>
  runIn(project, process.execPath, join(CHECKOUT, "node_modules/typescript/bin/tsc"), "--strict", ...args);

test("npx runs the command", async () => {
  const entries = await (await bootForTest()).fs.readdir("/");
  const outputs = await runIn(project, "npx", "--offline", "kwasi", "-c", "ls / | wc -l");
  expect(outputs).toEqual({ stdout: `${entries.length}\n`, stderr: "" });
});

test("without the optional packages, --toolchain says what to install", async () => {
  const attempt = runIn(project, "npx", "--offline", "kwasi", "--toolchain", "-c", "cc");
  await expect(attempt).rejects.toThrow("npm install @yowasp/clang binaryen");
});

browserTest("kwasi serve gives a working playground", async () => {
  const options = { cwd: project, env: USER_ENVIRONMENT };
  const { url } = await startServer(["node_modules/.bin/kwasi", "serve", "--port", "0"], options);
  const user = await userOf(await open(url));
  expect(await user.run("seq 3 | xargs")).toBe("1 2 3");
});

test("a Node program type-checks, without the DOM's types, and runs", async () => {
  const nodeTypes = [
    "--skipDefaultLibCheck",
    "--typeRoots",
    join(CHECKOUT, "node_modules/@types"),
    "--types",
    "node",
  ];
  await tsc("--module", "nodenext", "--target", "es2022", "--lib", "es2022", ...nodeTypes, "main.ts");
  const { stdout } = await runIn(project, process.execPath, "main.js");
  expect(JSON.parse(stdout)).toEqual(["a\n", "b\na\n", ["wasi_snapshot_preview1"]]);
});

test("a page type-checks, without Node's types", async () => {
  const options = ["--module", "preserve", "--target", "es2022", "--skipDefaultLibCheck", "--noEmit"];
  expect(await tsc(...options, "main.ts", "page.ts")).toEqual({ stdout: "", stderr: "" });
});

test("publint finds nothing wrong", async () => {
  const { messages } = await publint({
    pkgDir: join(project, "node_modules/kwasi"),
    pack: false,
    level: "warning",
  });
  expect(messages).toEqual([]);
});

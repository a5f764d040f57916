/** The toolchain in a browser, where it is fetched. */
import { readFileSync, statSync } from "node:fs";
import { expect } from "vitest";
import { toolchainFiles } from "#dist/host/node/toolchain.js";
import { browserTest, useChromium } from "../support/browser";
import { inPage, serveLibrary } from "../support/library-page";
import { wat } from "../support/programs";

const open = useChromium();
const site = await serveLibrary();
site.files["/forks.wasm"] = wat("(drop (call $fork (i32.const 0)))");

browserTest("it is fetched on first use, with progress, and again after a failure", async () => {
  const page = await open(site.url);
  const source = readFileSync(new URL("../c/programs/family.c", import.meta.url), "utf8");
  const exec = (script) =>
    page.evaluate(
      async (script) => (await globalThis.machine.exec(script, { mergeStderr: true })).stdout,
      script,
    );
  await inPage(
    page,
    async ({ boot }, source) => {
      globalThis.progress = {};
      const onProgress = ({ file, loaded, total }) => (globalThis.progress[file] = [loaded, total]);
      globalThis.machine = await boot({
        toolchain: { url: "/tools", onProgress },
        files: { "family.c": source },
      });
    },
    source,
  );
  expect(await exec("cc family.c; echo $?")).toMatch(
    /cannot load http:.*\/tools\/.*: the server answered 404; `npm install @yowasp\/clang binaryen`.*\n126\n$/,
  );

  const files = Object.entries(toolchainFiles());
  for (const [name, path] of files) site.files[`/tools/${name}`] = readFileSync(path);
  expect(await exec("cc family.c && ./a.out")).toBe("the child got signal 15\n");
  const sizes = files.map(([name, path]) => [name, Array(2).fill(statSync(path).size)]);
  expect(await page.evaluate("progress")).toEqual(Object.fromEntries(sizes));
});

browserTest("without the option, a program that forks is told what it needs", async () => {
  const stderr = await inPage(await open(site.url), async ({ boot }) => {
    const machine = await boot({ files: { forks: await (await fetch("/forks.wasm")).arrayBuffer() } });
    return (await machine.run(["./forks"])).stderr;
  });
  expect(stderr).toBe(
    "kwasi: ./forks: a program that forks needs binaryen: boot with the toolchain option\n",
  );
});

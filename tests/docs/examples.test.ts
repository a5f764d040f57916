/** Runs the examples in the README and in docs/. Those that quote or extend the kernel are in tour.test.ts. */
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { skipOptimizingTier } from "../../scripts/quick-wasm.js";
import { browserTest, CHECKOUT, serve, terminalOf, useChromium } from "../support/browser";
import { inPage, inWorker, PYTHON_URL, serveLibrary } from "../support/library-page";
import { CLI, hostDirectory } from "../support/machines";
import { cProgram, packageFile } from "../support/programs";

skipOptimizingTier();

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** The fenced blocks that have a language and no file name. */
function examples(...languages) {
  return PAGES.flatMap((page) => {
    const text = readFileSync(page, "utf8");
    return [...text.matchAll(/^```(\w+)\n([^]*?)^```$/gm)]
      .filter(([, language]) => languages.includes(language))
      .map(({ 2: code, index }) => [`${page}:${text.slice(0, index).split("\n").length}`, code]);
  });
}

/** A folder in which kwasi is installed, with the files that the examples speak of. */
async function project() {
  const directory = hostDirectory({
    "site/program.wasm": await cProgram("copy"),
    "site/data/in.txt": "hello",
    "site/build.sh": "#!/bin/sh\necho built > result\n",
  });
  const site = join(directory, "site");
  mkdirSync(join(site, "node_modules"));
  symlinkSync(CHECKOUT, join(site, "node_modules/kwasi"));
  for (const name of ["@yowasp", "binaryen"])
    symlinkSync(join(CHECKOUT, "node_modules", name), join(site, "node_modules", name));
  mkdirSync(join(directory, "bin"));
  symlinkSync(CLI, join(directory, "bin/kwasi"));
  return {
    cwd: site,
    env: { ...process.env, PATH: join(directory, "bin") + delimiter + process.env.PATH },
    encoding: "utf8",
    input: "",
  };
}

const needsBrowser = ([, code]) => /document\.|"opfs"|toolchain: \{/.test(code);
const scripts = examples("js", "ts");

/** Supplies the names that an example takes for granted, and checks each `// "output"` comment. */
function completed(code) {
  const assumed = {
    boot: 'import { boot } from "kwasi";',
    machine: "const machine = await boot();",
    bytes: 'const bytes = (await import("node:fs")).readFileSync("program.wasm");',
  };
  const prelude = Object.entries(assumed).filter(
    ([name]) => !new RegExp(`const ${name}\\b|import \\{.*\\b${name}\\b`).test(code),
  );
  const checked = code.replace(
    /^(?:const \{ stdout \} = )?(await .*); \/\/ (".*")$/gm,
    "assert.equal(($1).stdout, $2);",
  );
  const status = /\b(status|exitCode)\b.* = /.exec(code)?.[1];
  return [
    'import assert from "node:assert";',
    ...prelude.map(([, line]) => line),
    checked,
    status ? `assert.equal(${status}, 0);` : "",
  ].join("\n");
}

test.each(scripts.filter((example) => !needsBrowser(example)))("the program at %s runs", async (_, code) => {
  const options = await project();
  writeFileSync(join(options.cwd, "example.mjs"), completed(code));
  expect(spawnSync(process.execPath, ["example.mjs"], options)).toMatchObject({ status: 0, stderr: "" });
});

/** Lines that other tests, or the running of this one, stand for. */
const TESTED_ELSEWHERE = [
  /^npm (install|test)/,
  // It rebuilds the userland: tour.test.ts.
  /^KWASI_PROGRAMS=/,
  // It does not end: tests/playground.
  /kwasi serve(?! --export)/,
  // It needs a native clang: tests/c/toolchain.long.test.ts.
  /^clang /,
];

test.each(examples("sh"))("the commands at %s succeed", async (_, code) => {
  const lines = code.split("\n").filter((line) => !TESTED_ELSEWHERE.some((pattern) => pattern.test(line)));
  const script = `npx() { "$@"; }; npm() { command npm --silent --prefix "$0" "$@"; }; chmod +x build.sh; ${lines.join("\n")}`;
  expect(spawnSync("bash", ["-ec", script, CHECKOUT], await project())).toMatchObject({
    status: 0,
    stderr: "",
  });
});

describe("in a browser", async () => {
  const open = useChromium();
  const site = await serveLibrary();
  const exampleWith = (text) => scripts.filter(needsBrowser).find(([, code]) => code.includes(text))[1];
  const job = (code, result) => `async ({ boot }) => { ${code}\n return ${result}; }`;

  test("the examples below are all that need one", () => {
    expect([scripts.filter(needsBrowser).length, examples("html").length]).toEqual([3, 1]);
  });

  browserTest("the page with a terminal has its script and its program", async () => {
    const html = examples("html")[0][1].replace('src="kwasi/', 'src="/');
    const files = {
      "/index.html": html,
      "/python.wasm": packageFile(PYTHON_URL.replace("/node_modules/", "")),
    };
    const server = await serve(CHECKOUT, files);
    const terminal = terminalOf(await open(server.url));
    await terminal.shows("$");
    await terminal.enter("./hello.sh; test -x /usr/local/bin/python && echo $((6 * 7))");
    await terminal.shows(/hello, user\s+42/);
    server.close();
  });

  browserTest("a terminal is attached to the page's own machine", async () => {
    const page = await open(site.url);
    await page.evaluate(
      'document.body.innerHTML = "<kwasi-terminal manual>"; import("/dist/host/terminal/index.js").then(() => 0)',
    );
    const ended = inPage(page, job(exampleWith("document."), '"ended"'));
    await terminalOf(page).shows("$");
    await terminalOf(page).enter("exit");
    expect(await ended).toBe("ended");
  });

  browserTest("a worker mounts an image, and a page names the toolchain's place", async () => {
    const page = await open(site.url);
    const output = (script) => `(await machine.exec("${script}")).stdout`;
    expect(await inWorker(page, job(exampleWith('"opfs"'), output("stat -f -c %T .")))).toBe("ext2fs\n");
    expect(await inPage(page, job(exampleWith("toolchain"), output("cc 2>&1")))).toContain(
      `${site.url}/toolchain/`,
    );
  });
});

/** Each check of scripts/assumptions fails when the compiler's library, or the source beside it, is changed to break it. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { libraryFiles } from "assemblyscript/asc";
import { describe, expect, inject, onTestFinished, test } from "vitest";
import { checkRuntime, checkVersions } from "../../scripts/assumptions/check.js";
import { buildProbe } from "../../scripts/assumptions/probe.js";
import { ASSUMPTIONS } from "../../scripts/assumptions/runtime.js";

/** Edits asc's standard library, which it holds in memory, until the test ends. */
function editLibrary(file, old, replacement) {
  const original = libraryFiles[file];
  expect(original).toContain(old);
  libraryFiles[file] = original.replaceAll(old, replacement);
  onTestFinished(() => void (libraryFiles[file] = original));
}

const complaintsAbout = async (target) => (await checkRuntime(target)).join("\n");

test("the files that an assumption names exist", () => {
  const files = ASSUMPTIONS.flatMap(({ reliedOnBy }) => Object.values(reliedOnBy).flat());
  expect(files.filter((file) => !existsSync(new URL(`../../${file}`, import.meta.url)))).toEqual([]);
});

test("the manual lists every assumption", () => {
  const page = readFileSync(new URL("../../docs/build.md", import.meta.url), "utf8").replaceAll("`", "");
  const claims = ASSUMPTIONS.map(({ claim }) => claim);
  expect(claims.filter((claim) => !page.toLowerCase().includes(claim.toLowerCase()))).toEqual([]);
});

describe("the build stops, and names the assumption and the file, if", () => {
  test("an object's header is laid out differently", async () => {
    for (const file of ["rt/common", "rt/tcms"]) {
      editLibrary(file, "rtId: u32;", "swapped: u32;");
      editLibrary(file, "rtSize: u32;", "rtId: u32;");
      editLibrary(file, "swapped: u32;", "rtSize: u32;");
    }
    const complaints = await complaintsAbout("kernel");
    expect(complaints).toMatch(/size and class lie where .*\n.*kernel\/base\/collector\.ts/);
  });

  test("the allocator needs more room after a block", async () => {
    editLibrary("rt/tlsf", "return computeSize(size);", "return computeSize(size + 128);");
    expect(await complaintsAbout("kernel")).toMatch(/HEAP_HEADROOM .*\n.*kernel\/base\/heap\.ts/);
  });

  test("the allocator's end mark is further from the end", async () => {
    editLibrary("rt/tlsf", "end &= ~AL_MASK;", "end = (end & ~AL_MASK) - 128;");
    expect(await complaintsAbout("userland")).toMatch(/HEAP_TRAILER_SIZE .*\n.*crt\/heap\.ts/);
  });

  test("objects are made without __alloc", async () => {
    editLibrary("rt/tcms", "import { onvisit", 'import { __alloc } from "./tlsf";\nimport { onvisit');
    expect(await complaintsAbout("kernel")).toMatch(/every block comes from __alloc/);
  });

  test("objects are freed without __finalize", async () => {
    editLibrary("rt/tcms", "isDefined(__finalize)", "false");
    expect(await complaintsAbout("kernel")).toMatch(/goes through __finalize.*\n.*collector\.ts/);
  });

  test("the minimal runtime collects of its own accord", async () => {
    editLibrary(
      "rt/tcms",
      "  let obj = changetype<Object>(__alloc(",
      "  if (total > 1 << 20) __collect();\n$&",
    );
    expect(await complaintsAbout("kernel")).toMatch(/only a local refers to .*\n.*collector\.ts/);
  });

  test("the minimal runtime gets a write barrier", async () => {
    editLibrary("rt/tcms", "// nop", "changetype<Object>(parentPtr - TOTAL_OVERHEAD).color = white;");
    expect(await complaintsAbout("kernel")).toMatch(/with no header.*\n.*kernel\/base\/stack\.ts/);
  });

  test("an Array's elements are not at dataStart", async () => {
    editLibrary("array", "store<T>(this.dataStart + (<usize>oldLen << alignof<T>()), value);", "");
    expect(await complaintsAbout("userland")).toMatch(/an Array's at dataStart.*\n.*bytes\.ts/);
  });

  test("abort gets other arguments", async () => {
    editLibrary("builtins", '@external("env", "abort")', '@external("env", "panic")');
    expect(await complaintsAbout("kernel")).toMatch(/calls env\.abort .*\n.*abort\.ts/);
  });

  test("the runtime lacks a function that the source imports", async () => {
    editLibrary("rt/tlsf", "function __realloc", "function __resize");
    expect(await complaintsAbout("kernel")).toMatch(
      /runtime has the names[^]*__realloc[^]*kernel\/base\/heap\.ts/,
    );
  });
});

/** What the code generator decides cannot be edited, so here the probe's answers are. */
describe("an experiment says no if", async () => {
  const probes = { kernel: await buildProbe("kernel"), userland: await buildProbe("userland") };

  test.each([
    ["frames stay", "userland", /four kinds/, ({ allocating }) => ({ notAllocating: allocating })],
    ["every frame goes", "userland", /four kinds/, ({ notAllocating }) => ({ allocating: notAllocating })],
    ["the data lies below memoryBase", "userland", /below memoryBase/, () => ({ staticData: () => 1024 })],
    [
      "the heap does not follow the stack",
      "userland",
      /below memoryBase/,
      () => ({ heapBase: () => 1 << 22 }),
    ],
    ["fields are reordered", "userland", /@unmanaged/, () => ({ fieldsAreInOrder: () => 0 })],
    ["the globals have too little room", "kernel", /GLOBALS_SIZE/, () => ({ globalsSize: { value: 7992 } })],
  ])("%s", (_, target, claim, changes) => {
    const { holds } = ASSUMPTIONS.find((assumption) => claim.test(assumption.claim));
    const probe = probes[target];
    const start = () => {
      const running = probe.start();
      return { ...running, exports: { ...running.exports, ...changes(running.exports) } };
    };
    expect(holds(probe)).toBeTruthy();
    expect(holds({ ...probe, start })).toBeFalsy();
  });
});

describe("versions", () => {
  function check({ pin = "1.0.0", asc = "1.0.0", binaryen = "2.0.0", ascWants = "2.0.0" }) {
    const root = mkdtempSync(join(inject("scratch"), "versions-"));
    const manifests = {
      ".": { devDependencies: { assemblyscript: pin, binaryen: "2.0.0" } },
      "node_modules/assemblyscript": { version: asc, dependencies: { binaryen: ascWants } },
      "node_modules/binaryen": { version: binaryen },
    };
    for (const [folder, manifest] of Object.entries(manifests)) {
      mkdirSync(join(root, folder), { recursive: true });
      writeFileSync(join(root, folder, "package.json"), JSON.stringify(manifest));
    }
    return checkVersions(root);
  }

  test("that are as pinned pass", () => expect(check({})).toEqual([]));

  test.each([
    [{ asc: "1.0.1" }, /assemblyscript is exactly[^]*has 1\.0\.0, and the installed one is 1\.0\.1/],
    [{ pin: "^1.0.0" }, /assemblyscript is exactly[^]*has \^1\.0\.0/],
    [{ binaryen: "3.0.0" }, /binaryen is exactly[^]*the installed one is 3\.0\.0/],
    [{ ascWants: "3.0.0" }, /binaryen is exactly[^]*that assemblyscript uses is 3\.0\.0/],
  ])("with %o do not", (change, message) => {
    expect(check(change)).toEqual([expect.stringMatching(message)]);
  });
});

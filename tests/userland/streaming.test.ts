/** A filter that streams can work through a file that is larger than all the memory it may have. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hostHas } from "../support/filters";
import { bootForTest, hostDirectory } from "../support/machines";
import { ENVIRONMENT, runOnHost, testWith } from "../support/reference";

const MEMORY_BYTES = 3 << 20;
/** They ascend and all differ, so that a filter which skips or repeats any part gives another result. */
const lineAt = (i) => `${String(i).padStart(7, "0")} a,b${i},${"some words,".repeat(6)}\tand more\n`;
const LINE_COUNT = Math.ceil((1.5 * MEMORY_BYTES) / lineAt(0).length);
const LINES = Array.from({ length: LINE_COUNT }, (_, i) => lineAt(i)).join("");

const stdinOf = (script, contents) => (script.includes("big") ? "" : contents);
const digest = (bytes) => `${bytes.length} bytes, ${createHash("sha1").update(bytes).digest("hex")}`;

/** Its output and its new files go to the host, where they take none of the machine's memory. */
async function runWithLittleMemory(script, directory, stdin = "", memoryBytes = MEMORY_BYTES) {
  const machine = await bootForTest({
    cwd: "/work",
    env: ENVIRONMENT,
    mounts: { "/work": { type: "host", path: directory, mode: "rw" } },
    limits: { memoryBytes },
  });
  return machine.run(["sh", "-c", `exec ${script} > output`], { stdin });
}

function filesMadeIn(directory) {
  const names = readdirSync(directory).filter((name) => name !== "big");
  return names.sort().map((name) => [name, digest(readFileSync(`${directory}/${name}`))]);
}

/** A test that `script` keeps within the limit, and still writes all that the host's tool does. */
function streams(behaviour, contents, memoryBytes = MEMORY_BYTES) {
  return (script) =>
    testWith(hostHas(script.split(" ")[0]))(`${script} ${behaviour}`, async () => {
      const [ours, theirs] = [1, 2].map(() => hostDirectory({ big: contents }, { inMemory: true }));
      const stdin = stdinOf(script, contents);
      expect(contents.length).toBeGreaterThan(memoryBytes);
      const result = await runWithLittleMemory(script, ours, stdin, memoryBytes);
      expect(result).toMatchObject({ exitCode: 0, stderr: "" });
      // Some releases of GNU's fold count bytes, as kwasi's does, only in the C locale.
      const locale = script.startsWith("fold") ? ["LC_ALL=C"] : [];
      expect(runOnHost([...locale, "sh", "-c", `exec ${script} > output`], theirs, stdin).status).toBe(0);
      expect(filesMadeIn(ours)).toEqual(filesMadeIn(theirs));
    });
}

[
  "awk '{ print $2 }' big",
  "base64 big",
  "cat big",
  "comm big big",
  "cut -d, -f2 big",
  "expand big",
  "fold -s big",
  "grep more big",
  "head -n -3 big",
  "hexdump -v -e '64/8 \"%x\"' big",
  "join -t '' -v1 big /dev/null",
  "nl big",
  "od -v -w512 -tx8 big",
  "paste big big",
  "rev big",
  "sed s/more/less/ big",
  "seq 1000000",
  "sort -c big",
  "sort -m big big",
  "split -b 1M big",
  "strings big",
  "tail -n 3",
  "tail -n 40000 big",
  "tee",
  "tr a-z A-Z",
  "unexpand -a big",
  "uniq -c big",
  "uuencode big name",
  "wc big",
].forEach(streams("needs less memory than its input is long", LINES));

const EQUAL_LINES = `${"some words,".repeat(7)}\tand more\n`.repeat(55_000);
streams("needs less memory than its input is long", EQUAL_LINES)("sort -S 200K big");
// With lines that differ, sort needs a little more, though no more for a longer input.
streams("merges its runs within 4 MiB", LINES, 4 << 20)("sort -r -S 200K big");

["fold big", "head -n 1 big", "tail -n +2 big", "tr -d x", "wc big"].forEach(
  streams("does not hold a whole line", LINES.replaceAll("\n", "é")),
);

// These two rightly print nothing above, so they could pass there without reading.
test("sort -c finds a disorder in the last line", async () => {
  const result = await runWithLittleMemory("sort -c big", hostDirectory({ big: LINES + lineAt(0) }));
  expect(result).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(`big:${LINE_COUNT + 1}:`) });
});

test("tail -n +2 finds the line after a long one", async () => {
  const directory = hostDirectory({ big: `${LINES.replaceAll("\n", "é")}\nsecond\n` });
  expect(await runWithLittleMemory("tail -n +2 big", directory)).toMatchObject({ exitCode: 0, stderr: "" });
  expect(readFileSync(`${directory}/output`, "utf8")).toBe("second\n");
});

test("the limit does stop a program that holds all of its input", async () => {
  expect(await runWithLittleMemory("sponge", hostDirectory(), "short")).toMatchObject({ exitCode: 0 });
  expect(await runWithLittleMemory("sponge", hostDirectory(), LINES)).toMatchObject({ limit: "memoryBytes" });
});

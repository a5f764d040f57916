/** A filter that streams can work through a file that is larger than all the memory it may have. */
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";

const MEMORY_BYTES = 3 << 20;
const LINE = `${"some words,".repeat(7)}\tand more\n`;
const LINES = LINE.repeat(Math.ceil((1.5 * MEMORY_BYTES) / LINE.length));

async function runWithLittleMemory(script, contents) {
  const machine = await bootForTest({ files: { big: contents }, limits: { memoryBytes: MEMORY_BYTES } });
  return machine.run(
    ["sh", "-c", `exec ${script} > /dev/null`],
    script.includes("big") ? {} : { stdin: contents },
  );
}

test.each([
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
  "sort -S 200K big",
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
])("%s needs less memory than its input is long", async (script) => {
  expect(await runWithLittleMemory(script, LINES)).toMatchObject({ exitCode: 0, stderr: "" });
});

test.each(["fold big", "head -n 1 big", "tail -n +2 big", "tr -d x", "wc big"])(
  "%s does not hold a whole line",
  async (script) => {
    expect(await runWithLittleMemory(script, LINES.replaceAll("\n", "é"))).toMatchObject({
      exitCode: 0,
      stderr: "",
    });
  },
);

test("the limit does stop a program that holds all of its input", async () => {
  expect(await runWithLittleMemory("sponge", "short")).toMatchObject({ exitCode: 0 });
  expect(await runWithLittleMemory("sponge", LINES)).toMatchObject({ limit: "memoryBytes" });
});

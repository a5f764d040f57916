import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`printf 'shirt tie\ntie jacket belt\tjacket\n\nshirt belt socks shoes hat hat\ntrousers shoes trousers belt shirt tie' > a; echo a b c > odd`;

sameAsGnu(commandLines("tsort", `a | - | odd | missing | a a`), { setup, stdin: "" });

test("a loop is named, and every word is still printed", async () => {
  const machine = await bootForTest();
  expect(await machine.run(["tsort"], { stdin: "a b b c c a c d" })).toMatchObject({
    exitCode: 1,
    stdout: "a\nb\nc\nd\n",
    stderr: "tsort: -: input contains a loop:\ntsort: a\ntsort: b\ntsort: c\n",
  });
  expect((await machine.run(["tsort", "-w"], { stdin: "a b b a x y y x" })).exitCode).toBe(2);
});

test("a chain of 50,000 words is no deeper than any other input", async () => {
  const words = Array.from({ length: 50_000 }, (_, i) => `w${i}`);
  const stdin = words
    .slice(1)
    .map((word, i) => `${words[i]} ${word}\n`)
    .reverse()
    .join("");
  expect((await (await bootForTest()).run(["tsort"], { stdin })).stdout).toBe(words.join("\n") + "\n");
});

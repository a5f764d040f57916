import fc from "fast-check";
import { expect, test } from "vitest";
import { bootForTest, hostDirectory } from "../support/machines";
import { ENVIRONMENT, gnuTest, runOnHost, sameAsGnu } from "../support/reference";

const SEED = 1003;
const joined = (part, minLength, maxLength, separator = "") =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(separator));

const atoms = fc.constantFrom(
  "a",
  "a",
  "b",
  "b",
  "c",
  "é",
  " ",
  ".",
  "[ab]",
  "[^a]",
  "\\w",
  "\\W",
  "[[:upper:]]",
);
const repeats = fc.constantFrom("", "", "", "*", "*", "+", "?", "{2}", "{0,2}", "{1,}");
const repeated = (atom) => fc.tuple(atom, repeats).map((parts) => parts.join(""));

function alternatives(depth) {
  const atom =
    depth === 0
      ? atoms
      : fc.oneof(
          atoms,
          atoms,
          alternatives(depth - 1).map((inner) => `(${inner})`),
        );
  return joined(joined(repeated(atom), 1, 3), 1, 2, "|");
}

// Assertions stay outside repetitions, where GNU's library gets them wrong.
const patterns = fc
  .tuple(
    fc.constantFrom("", "", "", "^", "\\<", "\\b"),
    alternatives(2),
    fc.constantFrom("", "", "", "$", "\\>"),
  )
  .map((parts) => parts.join(""));
const lines = joined(fc.constantFrom("a", "a", "b", "b", "c", "A", "é", "É", " ", "-"), 0, 10);
const text = fc.sample(lines, { seed: SEED, numRuns: 60 }).join("\n") + "\n";
const asBasic = (pattern) => pattern.replace(/[(){}|+?]/g, "\\$&");

async function expectAgreement(commands, numRuns) {
  const machine = await bootForTest({ env: ENVIRONMENT });
  const directory = hostDirectory();
  const agrees = fc.asyncProperty(commands, async (argv: string[]) => {
    const { exitCode, stdout } = await machine.run(argv, { stdin: text });
    const theirs = runOnHost(argv, directory, text);
    expect([exitCode, stdout]).toEqual([theirs.status, Buffer.from(theirs.stdout, "latin1").toString()]);
  });
  await fc.assert(agrees, { seed: SEED, numRuns });
}

gnuTest("random patterns select the lines that GNU's grep selects", () => {
  const options = fc.constantFrom("-En", "-Eni", "-Enx", "-Env");
  return expectAgreement(fc.tuple(fc.constant("grep"), options, patterns), 150);
});

gnuTest("random patterns match leftmost and longest, in both syntaxes", () => {
  const extended = patterns.map((pattern) => ["grep", "-Eob", pattern]);
  const basic = patterns.map((pattern) => ["grep", "-obi", asBasic(pattern)]);
  return expectAgreement(fc.oneof(extended, basic), 250);
});

gnuTest("a list of words matches leftmost and longest", () => {
  const words = joined(joined(fc.constantFrom("a", "b", "c", "é"), 1, 4), 8, 20, "\n");
  return expectAgreement(
    fc.tuple(fc.constant("grep"), fc.constantFrom("-Fob", "-Fx", "-Foi", "-Fw"), words),
    40,
  );
});

// GNU's library shares text among repeated or alternative groups by no clear rule, so these have neither.
const grouped = joined(
  joined(repeated(atoms), 1, 2).map((inner) => `(${inner})`),
  3,
  3,
);

gnuTest("each group takes as much as it can, from left to right", () => {
  const commands = grouped.map((pattern) => ["sed", "-E", `s/${pattern}/<\\1|\\2|\\3>/`]);
  return expectAgreement(commands, 150);
});

test("groups are found in a match that is too long for the backtracker", async () => {
  const stdin = `x${"ab".repeat(100_000)}éc=1=2 y\n`;
  const script = String.raw`s/(a|b)*(.)(x)?c(.*)\b=(\w+)/<\1|\2|\3|\4|\5>/`;
  expect((await (await bootForTest()).run(["sed", "-E", script], { stdin })).stdout).toBe("x<b|é||=1|2> y\n");
});

const SAMPLE = "abab a*b a+b\n(a) a{1} a|b ^a$\naa bb Aa\n\na]b-c\\d\nfoo_bar éÉ 12\n";
sameAsGnu(
  [
    ...String.raw`*b \(*b\) ^* a\|*b a^ $a \(^a\) b$\|^f a\+b a+b a\{2\} a\{,1\}b a{1} (a) a** []a] [^]a] [a-] [\d]
      [[.-.]] [[=a=]] [[:digit:][:upper:]] \s\S \Bb \(.\)\1 \(ab\)*\1 \(a*\)*b\1 \(a\)\|b\1 \(\(a\)b\)\2 \(.\).*\1
      \( \) a\{1 a\{2,1\} a\{x\} a\{99999\} [a [b-a] [a-c-e] [[:foo:]] [[.ab.]] [:space:] \1 \(a\1\)`
      .split(/\s+/)
      .map((pattern) => ["grep", "-ob", pattern]),
    ...String.raw`a{ a{1 a{,2} a) ( () (|a)b a||b a+? (a|ab)(a|bab) (a|b)\1 a\{1\} \^a\$ (^|\s)a`
      .split(" ")
      .map((pattern) => ["grep", "-Eob", pattern]),
    ["grep", "-o", "\\`a\\|b\\'"],
    ["grep", "-oi", "\\(.\\)\\1"],
    ["grep", "a\\"],
    {
      argv: ["grep", "-aob", "[^x]."],
      stdin: Buffer.from("caf\xe9 \xc3\xa9\xa9\xe2\x82\xac\xe2\x82z\n", "latin1"),
    },
  ],
  { stdin: SAMPLE },
);

test("patterns that ruin a backtracking matcher finish on a long line", async () => {
  const machine = await bootForTest();
  const stdin = "b" + "a".repeat(100_000);
  for (const pattern of ["(a*)*b", "(a|aa)+(a|aa)+[bc]", "(.*)(.*)(.*)[xy]"]) {
    expect(await machine.run(["grep", "-Ec", pattern], { stdin: stdin.slice(1) })).toMatchObject({
      stdout: "0\n",
    });
  }
  expect(await machine.run(["grep", "-Eo", "(a*)*b"], { stdin })).toMatchObject({ stdout: "b\n" });
});

test("a pattern with more states than the cache holds still matches", async () => {
  const letters = fc.sample(fc.constantFrom("a", "b"), { seed: SEED, numRuns: 100_000 }).join("");
  const stdin = `${letters}a${"b".repeat(20)}\n${letters}b${"a".repeat(20)}\n`;
  const { stdout } = await (await bootForTest()).run(["grep", "-Eon", "a[ab]{20}$"], { stdin });
  expect(stdout).toBe(`1:a${"b".repeat(20)}\n`);
});

test("the limits on size and nesting are reported", async () => {
  const machine = await bootForTest();
  const run = (pattern) => machine.run(["grep", "-Eo", pattern], { stdin: "a\n" });
  const nested = (depth) => "(b|".repeat(depth) + "a" + ")".repeat(depth);
  expect(await run(nested(200))).toMatchObject({ exitCode: 0, stdout: "a\n" });
  for (const pattern of [nested(201), "(".repeat(50_000), "a" + "*".repeat(50_000)]) {
    expect(await run(pattern)).toMatchObject({
      exitCode: 2,
      stderr: "grep: Regular expression nested too deeply\n",
    });
  }
  expect(await run("((a{999}){999}){999}")).toMatchObject({
    exitCode: 2,
    stderr: "grep: Regular expression too big\n",
  });
});

test("a match with back-references that would take for ever can be stopped", async () => {
  const options = { stdin: "a".repeat(200) + "bc", timeoutMs: 300 };
  const { exitCode } = await (await bootForTest()).run(["grep", "-E", "^(a+)+b\\1c"], options);
  expect(exitCode).toBe(124);
});

import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";
import { changedAfter, gnuTest, prepared, runInKwasi, runOnHost, sameAsGnu } from "../support/reference";

changedAfter("diff", "3.8", ["diff -uN missing open does", "diff -u caf é closed does", "diff f y does"]);

const DATED = "find . -exec touch -h -d '2020-02-03 04:05:06.5' {} +";

const files = String.raw`seq 30 > a; seq 30 | sed '2d; 9s/$/x/; 20a new\n.\nlines' > b; : > empty
printf 'one\ntwo' > open; printf 'one\ntwo\n' > closed; printf 'one\r\ntwo\r\n' > crlf; printf 'caf\351\n' > 'caf é'
printf 'a  b \n\nC\td\ne\n' > spaced; printf 'a b\nc d\n\n\n e\n' > tidy; printf 'x\0y\n' > bin; printf 'x\0z\n' > bin2
(echo 'int main(void)'; seq 9) > f.c; sed s/7/8/ f.c > g.c; sed '5G; 25s/$/x/' a > blank; ${DATED}`;

sameAsGnu(
  [
    ...["", "-u ", "-c ", "-U0 ", "-C1 ", "--unified=5 ", "-e ", "-f ", "-q ", "-y ", "-yW30 "].map(
      (o) => `diff ${o}a b`,
    ),
    ...["", "-u ", "-c ", "-y ", "-b "].flatMap((o) => [`diff ${o}open closed`, `diff ${o}empty open`]),
    ...["-i", "-b", "-w", "-Z", "-B", "-wiB", "-bi"].map((o) => `diff ${o} spaced tidy`),
    "diff -y --suppress-common-lines a b",
    "diff -u --color=always a b",
    "diff -uB a blank",
    "diff -I ^2 -I 9 a b",
    "diff -qw open closed",
    "diff -up f.c g.c",
    "diff -s a a",
    "diff -u --label old --label new a b",
    "diff crlf closed",
    "diff --strip-trailing-cr crlf closed",
    "diff bin bin2",
    "diff -a bin bin2",
    "diff -uN missing open",
    "diff a missing",
    "diff -uc a b",
    "diff -U x a b",
    "diff a",
    ["diff", "-u", "caf é", "closed"],
    { argv: "diff - closed", stdin: "one\n2\n" },
  ],
  { setup: files },
);

const trees = `mkdir -p x/sub x/only/deep x/kind y/sub; echo 1 | tee x/same y/same x/f x/sub/g.o x/only/deep/h y/kind f
echo 2 | tee y/f y/sub/g.o y/new; echo '*.o' > patterns; ${DATED}`;

sameAsGnu(
  [
    "diff x y",
    "diff -r x y",
    "diff -rq x/ y/",
    "diff -rs x y",
    "diff -Naur x y",
    "diff -r -x *.o -x only x y",
    "diff -r -X patterns x y",
    "diff f y",
    "diff y f",
    { argv: "diff f y", setup: "echo 1 > f; mkdir -p y/f" },
    "diff patterns y",
    { argv: "diff -r x y", setup: "mkdir x y; ln -s . x/loop; ln -s . y/loop" },
  ],
  { setup: trees },
);

gnuTest.each(["-r", "-ru", "-rc"])(
  "diff %s chooses the script that GNU's does, for random edits",
  async (option) => {
    const line = fc.oneof(fc.constantFrom("", "}", "a"), fc.nat(400).map(String));
    const lines = fc.array(line, { maxLength: 60, size: "max" });
    const edits = fc.array(fc.tuple(fc.nat(60), fc.nat(8), fc.array(line, { maxLength: 12 })), {
      maxLength: 4,
    });
    const directory = prepared("mkdir old new");
    fc.sample(fc.tuple(lines, edits), { seed: 1, numRuns: 300 }).forEach(([before, splices], i) => {
      const after = splices.reduce((text, [at, count, added]) => text.toSpliced(at, count, ...added), before);
      writeFileSync(`${directory}/old/${i}`, before.join("\n") + "\n");
      writeFileSync(`${directory}/new/${i}`, after.join("\n") + "\n");
    });
    const argv = ["diff", option, "-Lold", "-Lnew", "old", "new"];
    expect(await runInKwasi(argv, directory)).toEqual(runOnHost(argv, directory));
  },
);

import { expect } from "vitest";
import { changedAfter, gnuTest, prepared, runInKwasi, runOnHost, sameAsGnu } from "../support/reference";

changedAfter("cmp", "3.8", [
  "cmp -l big big2 does",
  "cmp a line says",
  "cmp part a says",
  "cmp a empty says",
  "cmp -l a part says",
]);

const setup = String.raw`printf 'one\ntwo\nthree\n' > a; printf 'one\ntwO\nthr\351\001\n' > b; printf 'one\n' > line
printf 'one\nt' > part; : > empty; mkdir d; seq 50000 > big; seq 50000 | sed s/49000/49001/ > big2`;

sameAsGnu(
  [
    "cmp a a",
    "cmp a b",
    "cmp big big2",
    "cmp -l big big2",
    "cmp -s a b",
    "cmp -s a part",
    "cmp -b a b",
    "cmp -bl a b",
    "cmp -n 6 a b",
    "cmp -n 7 a b",
    "cmp -i 7 a b",
    "cmp -i 1:2 a b",
    "cmp a b 0x4 010",
    "cmp -i 1K a b",
    "cmp -i x a b",
    "cmp -ls a b",
    "cmp a missing",
    "cmp -s a missing",
    "cmp -s missing a",
    "cmp -i 1:2:3 a a",
    "cmp a d",
    "cmp",
    { argv: "cmp a", stdin: "one\ntwo\nthree\n" },
    { argv: "cmp -i 2 - a", stdin: "xxe\ntwo\nfour\n" },
  ],
  { setup },
);

gnuTest.each(["a line", "part a", "a empty", "-l a part"])(
  "cmp %s says where the shorter file ends",
  async (args) => {
    const argv = ["cmp", ...args.split(" ")];
    const directory = prepared(setup);
    expect(await runInKwasi(argv, directory)).toEqual(runOnHost(argv, directory));
  },
);

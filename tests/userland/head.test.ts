import { expect, test } from "vitest";
import { commandLines } from "../support/filters";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  [
    ...commandLines(
      "head",
      `a | -n 3 a b | -3 a | -3c a | -2v a | -n0 a | -n -3 a b | -n -0 b | -n -1 b | -n -99 a | -c 5 a
      -c -5 a b | -c 1K big | -n 70000 big | -n -70000 big | -c -200000 big | -q a b | -v b | -zn1 nul
      -zn-1 nul | --lines=2 a | -c3 -n2 a | -n +2 a | a missing d b | -n x a | empty b`,
    ),
    { argv: "head -n1 - a", stdin: "x\ny\n" },
    { argv: "head -c2 - -", stdin: "abcdef" },
  ],
  {
    setup: String.raw`seq 20 > a; printf 'x\n\ny' > b; seq 100000 > big; printf 'a\nb\0c\0d' > nul; mkdir d; : > empty`,
  },
);

test("what head does not print is left for the next reader of a file", async () => {
  const machine = await bootForTest({ files: { f: "1\n2\n3\n4\n" } });
  const { stdout } = await machine.run(["sh", "-c", "{ head -n 1; echo -; head -n -1; echo -; cat; } < f"]);
  expect(stdout).toBe("1\n-\n2\n3\n-\n4\n");
});

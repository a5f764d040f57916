import { expect, test } from "vitest";
import { commandLines } from "../support/filters";
import { bootForTest, readUntil } from "../support/machines";
import { sameAsGnu } from "../support/reference";

const many = "a line\n".repeat(50_000) + "last";

sameAsGnu(
  [
    ...commandLines(
      "tail",
      `a | -n 3 a b | -3 a | -3c a | +18 a | -n0 a | -n -3 a | -n +3 a b | -n +0 b | -n +99 a | -n 99 a
      -c 5 a | -c +5 a b | big | -n0 big | -n 70000 big | -n 200000 big | -n +70000 big | -c 200000 big
      -c 64K big | -q a b | -v b | -zn2 nul | a missing b | d | -n x a | empty b | -f missing
      --follow=x a | -sx a`,
    ),
    { argv: "tail -n 30000", stdin: many },
    { argv: "tail -c 100000", stdin: many },
  ],
  {
    setup: String.raw`seq 20 > a; printf 'x\n\ny' > b; seq 100000 > big; printf 'a\nb\0c\0d' > nul; mkdir d; : > empty`,
  },
);

test("-f prints what is added, under the name of its file, and notices truncation", async () => {
  const machine = await bootForTest({ files: { a: "one\n", b: "two\n" } });
  const child = machine.spawn(["tail", "-f", "-s0.01", "a", "b"]);
  expect(await readUntil(child.stdout, "two\n")).toBe("==> a <==\none\n\n==> b <==\ntwo\n");
  await machine.run(["tee", "-a", "a"], { stdin: "more\n" });
  expect(await readUntil(child.stdout, "more\n")).toBe("\n==> a <==\nmore\n");
  await machine.fs.writeFile("a", "x\n");
  expect(await readUntil(child.stdout, "x\n")).toBe("x\n");
  await readUntil(child.stderr, "tail: a: file truncated\n");
});

test("-F waits for a file, and turns to the one that replaces it", async () => {
  const machine = await bootForTest({ files: { first: "one\n", second: "two\n" } });
  const child = machine.spawn(["tail", "-F", "-s0.01", "log"]);
  await readUntil(child.stderr, "No such file");
  await machine.fs.rename("first", "log");
  expect(await readUntil(child.stdout, "\n")).toBe("one\n");
  await machine.fs.rename("second", "log");
  expect(await readUntil(child.stdout, "\n")).toBe("two\n");
});

test("-f ends with a pipe on standard input, or with the process of --pid", async () => {
  const machine = await bootForTest({ files: { a: "y\n" } });
  const ended = { exitCode: 0, stdout: "y\n" };
  expect(await machine.run(["tail", "-f", "-n1"], { stdin: "x\ny\n" })).toMatchObject(ended);
  expect(await machine.run(["tail", "-f", "--pid=9999", "a"])).toMatchObject(ended);
});

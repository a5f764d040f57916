import { expect, test } from "vitest";
import { bootWithCommands, commandLines, readsAsGnu } from "../support/files";

readsAsGnu(
  commandLines(
    "du",
    `a; -a a/b; -s; -sh . big; -c a big; -d1 a; -S a; -m big; -B512 big; -BK big; -b big hole; --apparent-size hole; hole; --inodes -s; -s a a/b; -s a/b a
    big hard; -l big hard; link; -H link; -sL; -s --exclude=big --exclude=h*; --exclude=b/c a; -t 20K a; -t -20K a; -0 big; missing big; -as; -d x`,
  ),
  "mkdir -p a/b/c; seq 9000 > a/b/c/f; seq 30000 > big; ln big hard; truncate -s 5M hole; ln -s a link",
);

test("a hard link counts once", async () => {
  const { output } = await bootWithCommands({ files: { "d/f": "x".repeat(100_000) } });
  const before = parseInt(await output("du d"));
  await output("ln d/f d/g");
  expect(parseInt(await output("du d"))).toBe(before);
  expect(parseInt(await output("du -l d"))).toBeGreaterThan(before + 97);
});

test("-x leaves out other file systems", async () => {
  const { output } = await bootWithCommands({ user: "root" });
  expect(await output("du -a --exclude=proc /")).toContain("\t/dev/null\n");
  expect(await output("du -ax /")).not.toContain("\t/dev");
});

import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { bootForTest } from "../support/machines";
import { TestProcess } from "../support/process";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  [
    "rm f",
    "rm f missing link",
    "rm d",
    "rm -d empty d",
    "rm -r d",
    "rm -R d/",
    "rm -r link",
    "rm -rv d/sub f",
    "rm",
    "rm -f",
    "rm -f missing f/x",
    `rm -f f/${"n".repeat(300)}`,
    "rm -rf .",
    "rm -rf d/../",
    "rm -rf d/.//",
    "rm --recursive --force d",
    { argv: "rm -i f link", stdin: "n\ny\n" },
    { argv: "rm -rI d", stdin: "n\n" },
    { argv: "rm -rI d", stdin: "y\n" },
    "rm -I f link",
    "rm -r --no-preserve-root d",
    { argv: "rm -if f", stdin: "n\n" },
    { argv: "rm -ri d/sub", stdin: "y\ny\ny\n" },
  ],
  { setup: "mkdir -p d/sub empty; echo x > f; echo y > d/sub/g; ln -s ../f d/l; ln -s d link" },
);

test("-f is silent about a name that is too long", async () => {
  expect(await (await bootForTest()).run(["rm", "-f", "n".repeat(300)])).toMatchObject({
    exitCode: 0,
    stderr: "",
  });
});

test("what cannot be removed is reported once, and the rest goes", async () => {
  const machine = await bootForTest({ files: { "d/locked/kept": "", "d/other": "" } });
  await machine.fs.chmod("d/locked", 0o555);
  expect(await machine.run(["rm", "-r", "d"])).toMatchObject({
    exitCode: 1,
    stderr: "rm: cannot remove 'd/locked/kept': Permission denied\n",
  });
  expect(await machine.fs.readdir("d", { recursive: true })).toEqual(["locked", "locked/kept"]);
});

test("the root directory is refused", async () => {
  const machine = await bootForTest({ user: "root" });
  expect((await machine.run(["rm", "-rf", "//"])).exitCode).toBe(1);
  expect(await machine.fs.readdir("/bin")).toContain("rm");
});

test("a tree far deeper than PATH_MAX, and than the limit on descriptors, is removed", async () => {
  const machine = await bootForTest({ limits: { openFiles: 32 } });
  const p = new TestProcess(machine);
  p.chdir("/home/user");
  for (let depth = 0; depth < 5000; depth++) {
    p.mkdir("deep");
    p.chdir("deep");
    p.writeFile("file", "");
  }
  p.exit();
  expect(await machine.run(["rm", "-r", "deep"])).toMatchObject({ exitCode: 0, stderr: "" });
  expect(await machine.fs.readdir(".")).toEqual([]);
});

test("-P leaves random data where the contents were", async () => {
  const machine = await bootForTest({ files: { secret: "secret".repeat(20_000) } });
  const p = new TestProcess(machine);
  const fd = p.open("/home/user/secret", F.O_RDONLY);
  expect((await machine.run(["rm", "-P", "secret"])).exitCode).toBe(0);
  const left = p.read(fd, 200_000);
  expect([left.length, left.includes("secret"), new Set(left).size, p.fstat(fd).nlink]).toEqual([
    120_000,
    false,
    256,
    0,
  ]);
});

test("-P keeps a file that it cannot overwrite", async () => {
  const machine = await bootForTest({ files: { secret: "secret" } });
  await machine.fs.chmod("secret", 0o444);
  expect(await machine.run(["rm", "-Pf", "secret"])).toMatchObject({
    exitCode: 1,
    stderr: "rm: cannot overwrite 'secret': Permission denied\n",
  });
  expect(await machine.fs.readFile("secret", "utf8")).toBe("secret");
});

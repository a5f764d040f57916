import { expect, test } from "vitest";
import { bootWithCommands, commandLines, makeDeepTree } from "../support/files";
import { hostDirectory } from "../support/machines";
import { ROOT, TestProcess } from "../support/process";
import { changedAfter, sameAsGnu } from "../support/reference";

changedAfter("mv", "9.1", ['mv -i f g < "n']);

sameAsGnu(
  [
    ...commandLines(
      "mv",
      `f new; f g; f g into; -t into f a; -T a empty; -T a into; -T f empty; a f; a a/b; a new/; f new/; f f; f hard; link f; link new
      dirlink into; f dirlink; f g new; missing f into; f; -n f g; -u g f; -u f g; -v f into; -b f g; --backup=t f g; f into/f empty; -nf f g`,
    ),
    { argv: "mv -i f g", stdin: "y\n" },
    { argv: "mv -i f g", stdin: "n\n" },
  ],
  {
    setup: `mkdir -p a/b empty into; echo one > f; echo two > g; echo old > into/f; ln f hard; ln -s f link; ln -s a dirlink
      touch -d 2001-01-01 g`,
  },
);

/** /mnt is another tmpfs. */
async function bootWithMount(files) {
  const booted = await bootWithCommands({ files });
  await booted.output("mkdir -p /mnt", { user: "root" });
  new TestProcess(booted.machine, ROOT).call("mount", "tmpfs", "", "/mnt", 0);
  await booted.output("chmod 777 /mnt", { user: "root" });
  return booted;
}

test("a move to another file system keeps modes, links and nanoseconds", async () => {
  const { fs, output } = await bootWithMount({ "d/f": "x" });
  await output("ln d/f g");
  await output("chmod 4666 g");
  await output("touch -d @1000.123456789 g d");
  await output("mv d g /mnt");
  expect(await output("stat -c %a,%h,%.9Y /mnt/d /mnt/d/f /mnt/g")).toBe(
    "755,2,1000.123456789\n4666,2,1000.123456789\n4666,2,1000.123456789\n",
  );
  expect(await fs.readdir(".")).toEqual([]);
});

test("a failed move leaves the source and the target whole, and nothing else", async () => {
  const { fs, run } = await bootWithMount({ "d/a": "a", "d/secret": "s", "e/f": "" });
  await fs.chmod("d/secret", 0);
  await run("mkdir -p /mnt/e/full");
  expect((await run("mv d /mnt")).stderr).toContain("cannot open 'd/secret' for reading: Permission denied");
  expect((await run("mv e /mnt")).stderr).toContain("Directory not empty");
  expect((await run("mv e/. /mnt/dot")).exitCode).toBe(1);
  await run("ln -s /home/user/e /tmp/link");
  expect((await run("mv /tmp/link/ /mnt/linked")).stderr).toContain("Not a directory");
  expect(await fs.readdir(".", { recursive: true })).toEqual(["d", "e", "d/a", "d/secret", "e/f"]);
  expect(await fs.readdir("/mnt", { recursive: true })).toEqual(["e", "e/full"]);
});

test("a tree deeper than PATH_MAX moves to another file system", async () => {
  const { machine, fs, output } = await bootWithMount({});
  makeDeepTree(machine, 1000).writeFile("f", "");
  await output("mv deep /mnt");
  expect([await output("find /mnt -name f -printf %d"), await fs.readdir(".")]).toEqual(["1001", []]);
});

test("a file moves to a directory of the host's, and back", async () => {
  const mounts = { "/host": { type: "host", path: hostDirectory({ f: "old" }), mode: "rw" } };
  const { fs, output } = await bootWithCommands({ mounts, files: { f: "new" } });
  await output("mv f /host");
  await output("mv /host/f g");
  expect([await fs.readdir("/host"), await fs.readdir("."), await fs.readFile("g", "utf8")]).toEqual([
    [],
    ["g"],
    "new",
  ]);
});

test("a failed move puts back the target that it had renamed as a backup", async () => {
  const { fs, run } = await bootWithCommands({ files: { "a/b": "kept" } });
  expect((await run("mv -b a a/b")).exitCode).toBe(1);
  expect(await fs.readdir("a")).toEqual(["b"]);
});

/** `machine.fs` beside `node:fs/promises`. */
import nodeFs from "node:fs/promises";
import { expect, test } from "vitest";
import { bootForTest, hostDirectory } from "../support/machines";

const kind = (stats) => [stats.isFile(), stats.isDirectory(), stats.isSymbolicLink()];

/** Each step takes a file system and a function that makes paths, and gives something to compare. */
const STEPS = [
  (fs, at) => fs.writeFile(at("a"), "héllo"),
  (fs, at) => fs.appendFile(at("a"), Uint8Array.of(33)),
  (fs, at) => fs.readFile(at("a"), "utf8"),
  async (fs, at) => [...(await fs.readFile(at("a")))],
  (fs, at) => fs.writeFile(at("a"), "", { flag: "wx" }),
  (fs, at) => fs.readFile(at("missing")),
  (fs, at) => fs.mkdir(at("d/e")),
  async (fs, at) => (await fs.mkdir(at("d/e/f"), { recursive: true })) === at("d"),
  (fs, at) => fs.mkdir(at("d/e"), { recursive: true }),
  (fs, at) => fs.mkdir(at("a"), { recursive: true }),
  (fs, at) => fs.readFile(at("d")),
  (fs, at) => fs.symlink("../a", at("d/link")),
  (fs, at) => fs.readlink(at("d/link")),
  async (fs, at) => (await fs.realpath(at("d/e/../link"))) === at("a"),
  async (fs, at) => [kind(await fs.stat(at("d/link"))), kind(await fs.lstat(at("d/link")))],
  (fs, at) => fs.link(at("a"), at("b")),
  (fs, at) => fs.chmod(at("a"), 0o600),
  (fs, at) => fs.truncate(at("a"), 3),
  (fs, at) => fs.utimes(at("a"), 1000, new Date(2_000_500)),
  async (fs, at) =>
    (({ mode, nlink, size, atimeMs, mtime }) => [mode, nlink, size, atimeMs, mtime])(await fs.stat(at("b"))),
  (fs, at) => fs.copyFile(at("a"), at("c")),
  (fs, at) => fs.rename(at("c"), at("d/e/c")),
  (fs, at) => fs.rename(at("c"), at("x")),
  async (fs, at) => (await fs.readdir(at("."), { recursive: true })).sort(),
  async (fs, at) =>
    (await fs.readdir(at("d"), { withFileTypes: true })).map((entry) => [entry.name, kind(entry)]).sort(),
  (fs, at) => fs.readdir(at("a")),
  (fs, at) => fs.access(at("missing")),
  (fs, at) => fs.rmdir(at("d")),
  (fs, at) => fs.rm(at("missing")),
  (fs, at) => fs.rm(at("missing"), { force: true }),
  (fs, at) => fs.rm(at("d"), { recursive: true }),
  (fs, at) => fs.unlink(at("b")),
  (fs, at) => fs.readdir(at(".")),
];

async function transcript(fs, root) {
  const outcomes = [];
  for (const step of STEPS)
    outcomes.push([String(step), await step(fs, (name) => `${root}/${name}`).catch(({ code }) => code)]);
  return outcomes;
}

test("it gives the results and error codes that Node gives", async () => {
  const machine = await bootForTest({ cwd: "/work" });
  expect(await transcript(machine.fs, "/work")).toEqual(await transcript(nodeFs, hostDirectory()));
});

test("an error carries its code and the path as it was given", async () => {
  const { fs } = await bootForTest();
  await expect(fs.readFile("no/file")).rejects.toMatchObject({
    code: "ENOENT",
    path: "no/file",
    message: "ENOENT: No such file or directory, open 'no/file'",
  });
  await expect(fs.writeFile("/dev/full", "x")).rejects.toMatchObject({ code: "ENOSPC", path: "/dev/full" });
  await expect(fs.rm("/tmp")).rejects.toMatchObject({ code: "EISDIR", path: "/tmp" });
});

test("it may write anywhere, and what it makes belongs to the default user", async () => {
  for (const [user, uid] of [
    ["user", 1000],
    ["root", 0],
  ]) {
    const { fs } = await bootForTest({ user });
    await fs.writeFile("/etc/motd", "hello");
    expect(await fs.stat("/etc/motd")).toMatchObject({ uid, gid: uid });
  }
});

test("a large file comes back whole, in a buffer of its own size", async () => {
  const { fs } = await bootForTest();
  const bytes = Buffer.from(Array.from({ length: 200_000 }, (_, i) => i).join());
  await fs.writeFile("big", bytes);
  expect(bytes.equals(new Uint8Array((await fs.readFile("big")).buffer))).toBe(true);
});

test("absolute paths still work when the working directory is gone", async () => {
  const { fs } = await bootForTest({ cwd: "/work" });
  await fs.rm("/work", { recursive: true });
  await expect(fs.readFile("relative")).rejects.toMatchObject({ code: "ENOENT" });
  await fs.mkdir("/work");
  await fs.writeFile("relative", "back");
  expect(await fs.readFile("/work/relative", "utf8")).toBe("back");
});

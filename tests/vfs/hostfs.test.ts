import fs from "node:fs";
import { execFileSync } from "node:child_process";
import { constants } from "node:os";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { isPlainOnWindows } from "#dist/host/node/hostfs/directory.js";
import { HOST_FILE_SYSTEMS, WORK } from "../support/file-systems";
import { bootForTest, hostDirectory } from "../support/machines";
import { errnoOf, ROOT, TestProcess } from "../support/process";

describe.each(HOST_FILE_SYSTEMS)("$name", (fileSystem) => {
  /** Mounts `host`, beside which lies `outside/secret`. The guest is root. */
  async function mounted(files = {}, mode = "rw") {
    const base = hostDirectory({ "outside/secret": "secret", "shared/.keep": "", ...files });
    const machine = await fileSystem.boot(`${base}/shared`, mode);
    onTestFinished(() => machine.close());
    const p = new TestProcess(machine, ROOT);
    p.chdir(WORK);
    return { machine, p, host: `${base}/shared`, outside: `${base}/outside` };
  }

  test.each(["EDQUOT", "ESTALE"])(
    "the host's %s is passed on, although Node has no name for it",
    async (name) => {
      const { p } = await mounted();
      const errno = -constants.errno[name];
      const mkdir = vi.spyOn(fs, "mkdirSync").mockImplementation(() => {
        throw Object.assign(new Error("unknown"), { code: `Unknown system error ${errno}`, errno });
      });
      onTestFinished(() => mkdir.mockRestore());
      expect(errnoOf(() => p.mkdir("d"))).toBe(name);
    },
  );

  test("under O_SYNC, a write fails if the host cannot sync it", async () => {
    const { p } = await mounted();
    const fd = p.open("f", F.O_WRONLY | F.O_CREAT | F.O_SYNC);
    const fsync = vi.spyOn(fs, "fsyncSync").mockImplementation(() => {
      throw Object.assign(new Error("unplugged"), { code: "EIO", errno: -5 });
    });
    onTestFinished(() => fsync.mockRestore());
    expect(errnoOf(() => p.write(fd, "unsafe"))).toBe("EIO");
  });

  test("each side sees the other's changes at once", async () => {
    const { p, host } = await mounted({ "shared/f": "one" });
    expect([p.readFile("f"), errnoOf(() => p.stat("late"))]).toEqual(["one", "ENOENT"]);
    const fd = p.open("f", F.O_WRONLY | F.O_APPEND);
    fs.appendFileSync(`${host}/f`, " two");
    fs.mkdirSync(`${host}/late`);
    p.write(fd, " three");
    p.writeFile("late/new", "guest");
    expect([fs.readFileSync(`${host}/f`, "utf8"), fs.readFileSync(`${host}/late/new`, "utf8")]).toEqual([
      "one two three",
      "guest",
    ]);
  });

  test("neither .. nor a link leads out of the mount", async () => {
    const { p, host, outside } = await mounted();
    fs.symlinkSync("../outside", `${host}/relative`);
    fs.symlinkSync(outside, `${host}/absolute`);
    fs.symlinkSync(`${outside}/secret`, `${host}/file`);
    p.link("file", "twin");
    for (const path of ["../outside/secret", "relative/secret", "absolute/secret", "file", "twin"]) {
      expect([() => p.readFile(path), () => p.create(path), () => p.chmod(path, 0o777)].map(errnoOf)).toEqual(
        Array(3).fill("ENOENT"),
      );
    }
    expect(p.list("..")).toEqual(["work"]);
  });

  test.each(["guest", "host"])(
    "an open directory that the %s swaps for a link does not lead out",
    async (who) => {
      const { p, host, outside } = await mounted({ "shared/d/own": "own" });
      const fd = p.open("d");
      if (who === "guest") p.rename("d", "moved");
      else fs.renameSync(`${host}/d`, `${host}/moved`);
      fs.symlinkSync(outside, `${host}/d`);
      expect(errnoOf(() => p.open("secret", F.O_RDONLY, 0, fd))).toMatch(/ENOENT|ESTALE/);
      errnoOf(() => p.open("planted", F.O_WRONLY | F.O_CREAT, 0o644, fd));
      errnoOf(() => p.call("fchmod", fd, 0o701));
      expect(fs.readdirSync(outside)).toEqual(["secret"]);
      expect(fs.statSync(outside).mode & 0o777).not.toBe(0o701);
    },
  );

  test("an open directory that the host moves out of the mount is lost to the guest", async () => {
    const { p, host, outside } = await mounted({ "shared/d/f": "" });
    const fd = p.open("d");
    fs.renameSync(`${host}/d`, `${outside}/d`);
    fs.symlinkSync(`${outside}/d`, `${host}/d`);
    expect(errnoOf(() => p.open("f", F.O_RDONLY, 0, fd))).toBe("ESTALE");
  });

  test("nothing changes on a read-only mount", async () => {
    const { p, host } = await mounted({ "shared/f": "kept", "shared/d/g": "" }, "ro");
    const before = fs.statSync(`${host}/f`, { bigint: true });
    const attempts = [
      () => p.open("f", F.O_WRONLY),
      () => p.open("f", F.O_RDONLY | F.O_TRUNC),
      () => p.create("new"),
      () => p.mkdir("new"),
      () => p.unlink("f"),
      () => p.rmdir("d"),
      () => p.rename("f", "new"),
      () => p.link("f", "new"),
      () => p.symlink("f", "new"),
      () => p.chmod("f", 0o600),
      () => p.utimes("f", 1n, 1n),
      () => p.call("fchmod", p.open("f"), 0),
      () => p.access("f", F.W_OK),
    ];
    expect(attempts.map(errnoOf)).toEqual(attempts.map(() => "EROFS"));
    expect(fs.readdirSync(host).sort()).toEqual([".keep", "d", "f"]);
    expect(fs.statSync(`${host}/f`, { bigint: true })).toEqual(before);
  });

  test.runIf(process.platform === "linux")(
    "reading a file on a read-only mount does not even change atime",
    async () => {
      const { p, host } = await mounted({ "shared/d/f": "text" }, "ro");
      fs.utimesSync(`${host}/d/f`, 1000, 2000);
      expect(p.readFile("d/f")).toBe("text");
      expect(p.stat("d/f").atimeNs).toBe(1000n * 10n ** 9n);
      expect(fs.statSync(`${host}/d/f`).atimeMs).toBe(1_000_000);
    },
  );

  test("a guest cannot make a set-id file on the host", async () => {
    const { p, host } = await mounted();
    p.create("made", 0o6755);
    p.writeFile("changed", "");
    p.chmod("changed", 0o6755);
    expect(["made", "changed"].map((name) => fs.statSync(`${host}/${name}`).mode & 0o7777)).toEqual([
      0o755, 0o755,
    ]);
  });

  test("the host's special files are listed, but cannot be opened or made", async () => {
    const { p, host } = await mounted();
    execFileSync("mkfifo", [`${host}/fifo`]);
    expect(p.stat("fifo").mode >> 12).toBe(1);
    expect([() => p.open("fifo"), () => p.mkfifo("new")].map(errnoOf)).toEqual(["ENXIO", "EPERM"]);
  });

  test("a failure of the host's device is EIO", async () => {
    const { p } = await mounted({ "shared/f": "text" });
    const fd = p.open("f");
    const { readSync } = fs;
    onTestFinished(() => void (fs.readSync = readSync));
    fs.readSync = () => {
      throw Object.assign(new Error("the disk has failed"), { code: "EIO" });
    };
    expect(errnoOf(() => p.read(fd))).toBe("EIO");
  });

  test.runIf(process.platform === "linux")("closing the machine closes every host descriptor", async () => {
    const { machine, p, host } = await mounted({ "shared/a/b/f": "" });
    const held = () =>
      fs
        .readdirSync("/proc/self/fd")
        .filter(
          (fd) =>
            errnoOf(() => fs.readlinkSync(`/proc/self/fd/${fd}`)) === "OK" &&
            fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith(host),
        );
    p.open("a/b/f", F.O_RDWR);
    expect(held()).not.toEqual([]);
    await machine.close();
    expect(held()).toEqual([]);
  });
});

test("a mount can lie inside another, and its mount point cannot be removed or renamed", async () => {
  const [outer, inner] = [hostDirectory({ "sub/hidden": "" }), hostDirectory({ shown: "" })];
  const machine = await bootForTest({
    mounts: { "/a/sub": { type: "host", path: inner }, "/a": { type: "host", path: outer, mode: "rw" } },
  });
  const p = new TestProcess(machine);
  expect([p.list("/a/sub"), p.list("/a/sub/..")]).toEqual([["shown"], ["sub"]]);
  expect([() => p.rmdir("/a/sub"), () => p.rename("/a/sub", "/a/new")].map(errnoOf)).toEqual([
    "EBUSY",
    "EBUSY",
  ]);
});

test("mounting a tree reads none of it, and a lookup reads only its own path", async () => {
  const path = hostDirectory({ "a/b/wanted": "x", "a/other/f": "", "c/f": "" });
  const [lstat, readdir] = [vi.spyOn(fs, "lstatSync"), vi.spyOn(fs, "readdirSync")];
  onTestFinished(() => void vi.restoreAllMocks());
  const machine = await bootForTest({ mounts: { "/m": { type: "host", path, mode: "cow" } } });
  await machine.fs.appendFile("/m/a/b/wanted", "y");
  expect(readdir).not.toHaveBeenCalled();
  expect(new Set(lstat.mock.calls.map(([name]) => String(name).split("/").pop()))).toEqual(
    new Set(["a", "b", "wanted"]),
  );
});

test("on Windows, a name that would mean something other than itself is refused", () => {
  const special = ["..\\up", "C:", "file:stream", "trailing.", "trailing ", "NUL", "con.txt", "Com1"];
  expect([...special, "console", "a b.c", ".git"].filter(isPlainOnWindows)).toEqual([
    "console",
    "a b.c",
    ".git",
  ]);
});

test.each(["ro", "cow"])("a FIFO of the host's cannot be opened in a mount that is %s", async (mode) => {
  const path = hostDirectory();
  execFileSync("mkfifo", [`${path}/fifo`]);
  const machine = await bootForTest({ mounts: { "/mnt": { type: "host", path, mode } } });
  expect((await machine.exec("cat /mnt/fifo")).stderr).toContain("No such device or address");
});

import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { UTIME_ATIME_NOW, UTIME_MTIME, UTIME_MTIME_NOW } from "#dist/abi/stat.js";
import { onEveryFileSystem } from "../support/file-systems";
import { errnoOf, ROOT, SAME_GROUP, STRANGER } from "../support/process";

const modeOf = (p, path) => p.stat(path).mode & 0o7777;

onEveryFileSystem(({ native, timeResolution }) => {
  test("owner, group and other each have their own bits, and only those", ({ p, spawn }) => {
    p.writeFile("f", "");
    const askers = [p, spawn(SAME_GROUP), spawn(STRANGER)];
    const rights = (process) =>
      [F.R_OK, F.W_OK, F.X_OK]
        .map((bit, i) => (errnoOf(() => process.access("f", bit)) === "OK" ? "rwx"[i] : "-"))
        .join("");
    p.chmod("f", 0o751);
    expect(askers.map(rights)).toEqual(["rwx", "r-x", "--x"]);
    p.chmod("f", 0o046);
    expect(askers.map(rights)).toEqual(["---", "r--", "rw-"]);
    expect(errnoOf(() => p.open("f"))).toBe("EACCES");
    expect(errnoOf(() => askers[1].open("f", F.O_RDONLY | F.O_TRUNC))).toBe("EACCES");
  });

  test("a directory needs x to be passed through, r to be listed and w to be changed", ({ p }) => {
    p.mkdir("d");
    p.writeFile("d/f", "");
    const attempts = [
      () => p.stat("d/f"),
      () => p.list("d"),
      () => p.mkdir("d/new"),
      () => p.unlink("d/f"),
      () => p.rename("d/f", "g"),
    ];
    p.chmod("d", 0o100);
    expect(attempts.map(errnoOf)).toEqual(["OK", "EACCES", "EACCES", "EACCES", "EACCES"]);
    p.chmod("d", 0o600);
    expect([attempts[0], attempts[2], () => p.chdir("d")].map(errnoOf)).toEqual([
      "EACCES",
      "EACCES",
      "EACCES",
    ]);
    p.chmod("d", 0o700);
  });

  test("the umask takes bits from new files, and nothing else does", ({ p }) => {
    expect(p.umask(0o027)).toBe(0o022);
    p.create("f");
    p.mkdir("d");
    p.umask(0);
    p.create("g");
    p.mkdir("e");
    expect(["f", "d", "g", "e"].map((path) => modeOf(p, path))).toEqual([0o640, 0o750, 0o666, 0o777]);
  });

  test("whoever creates a file may write to it, whatever its mode", ({ p }) => {
    expect(p.write(p.create("f", 0o444), "x")).toBe(1);
    expect(errnoOf(() => p.open("f", F.O_WRONLY))).toBe("EACCES");
  });

  test("in a sticky directory, only an owner removes or renames", ({ p, spawn }) => {
    const stranger = spawn(STRANGER);
    p.mkdir("d");
    p.writeFile("d/f", "");
    p.chmod("d", 0o1777);
    expect([() => stranger.unlink("d/f"), () => stranger.rename("d/f", "d/g")].map(errnoOf)).toEqual([
      "EPERM",
      "EPERM",
    ]);
    p.chmod("d", 0o777);
    stranger.unlink("d/f");
  });

  test("only the owner changes a mode or sets a time, and only root gives a file away", ({ p, spawn }) => {
    p.writeFile("f", "");
    p.chmod("f", 0o666);
    const other = spawn(STRANGER);
    const attempts = [
      () => other.chmod("f", 0o777),
      () => other.utimes("f", 1n, 1n),
      () => p.chown("f", 2000, -1),
      () => p.chown("f", -1, 2000),
    ];
    expect(attempts.map(errnoOf)).toEqual(Array(4).fill("EPERM"));
    other.utimes("f", 0n, 0n, UTIME_ATIME_NOW | UTIME_MTIME_NOW);
    expect(errnoOf(() => spawn(ROOT).chown("f", 2000, 2000))).toBe(native ? "OK" : "EPERM");
  });

  test.runIf(native)("set-id bits go when the contents or the owner change", ({ p, spawn }) => {
    const changes = [
      (path) => p.write(p.open(path, F.O_WRONLY), "x"),
      (path) => p.create(path),
      (path) => spawn(ROOT).chown(path, 0, 0),
    ];
    changes.forEach((change, i) => {
      p.writeFile(`f${i}`, "program");
      p.chmod(`f${i}`, 0o6755);
      expect(modeOf(p, `f${i}`)).toBe(0o6755);
      change(`f${i}`);
      expect(modeOf(p, `f${i}`)).toBe(0o755);
    });
  });

  test.runIf(native)(
    "a directory's set-id bits go when its owner calls chown, but not when root does",
    ({ p, spawn }) => {
      p.mkdir("d");
      p.chmod("d", 0o6755);
      const { uid, gid } = p.stat("d");
      spawn(ROOT).chown("d", uid, gid);
      expect(modeOf(p, "d")).toBe(0o6755);
      p.chown("d", uid, gid);
      expect(modeOf(p, "d")).toBe(0o755);
    },
  );

  test.runIf(native)("a set-group-id directory passes on its group", ({ p, spawn }) => {
    const root = spawn(ROOT);
    root.mkdir("d");
    root.chown("d", 0, 55);
    root.chmod("d", 0o2777);
    p.mkdir("d/sub");
    p.create("d/f", 0o2755);
    expect([p.stat("d/f").gid, modeOf(p, "d/f"), p.stat("d/sub").gid, modeOf(p, "d/sub")]).toEqual([
      55, 0o755, 55, 0o2755,
    ]);
  });

  test.runIf(native || process.getuid() === 0)(
    "root searches any directory, but executes only what has an x bit",
    ({ p, spawn }) => {
      const root = spawn(ROOT);
      p.mkdir("d");
      p.writeFile("d/f", "text", 0);
      p.chmod("d", 0);
      expect(root.readFile("d/f")).toBe("text");
      expect(errnoOf(() => root.access("d/f", F.X_OK))).toBe("EACCES");
      root.chmod("d/f", 0o001);
      expect(errnoOf(() => root.access("d/f", F.X_OK))).toBe("OK");
    },
  );

  test("on exec, EACCES comes before ENOEXEC", ({ p }) => {
    p.writeFile("junk", "not a program");
    const exec = (path) => errnoOf(() => p.call("execve", path, "junk\0", ""));
    expect(["junk", ".", "missing"].map(exec)).toEqual(["EACCES", "EACCES", "ENOENT"]);
    p.chmod("junk", 0o755);
    expect(exec("junk")).toBe("ENOEXEC");
  });

  test("times keep their nanoseconds, and one can be set without the other", ({ p }) => {
    const rounded = (time) => time - (time % timeResolution);
    const [atime, mtime] = [1_600_000_000_123_456_789n, 1_700_000_000_987_654_321n];
    p.writeFile("f", "");
    p.utimes("f", atime, mtime);
    expect(p.stat("f")).toMatchObject({ atimeNs: rounded(atime), mtimeNs: rounded(mtime) });
    p.utimes("f", 0n, 5_000_000_001n, UTIME_MTIME);
    expect(p.stat("f")).toMatchObject({ atimeNs: rounded(atime), mtimeNs: rounded(5_000_000_001n) });
  });

  test("writing moves a file's mtime, and a new name its directory's", async ({ p }) => {
    const fd = p.create("f");
    const [file, directory] = [p.fstat(fd), p.stat(".")];
    await sleep(25);
    p.chmod("f", 0o600);
    expect(p.fstat(fd).mtimeNs).toBe(file.mtimeNs);
    expect(p.fstat(fd).ctimeNs).toBeGreaterThan(file.ctimeNs);
    p.write(fd, "x");
    p.mkdir("d");
    expect(p.fstat(fd).mtimeNs).toBeGreaterThan(file.mtimeNs);
    expect(p.stat(".").mtimeNs).toBeGreaterThan(directory.mtimeNs);
  });
});

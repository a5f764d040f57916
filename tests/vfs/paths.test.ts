import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { onEveryFileSystem, WORK } from "../support/file-systems";
import { errnoOf } from "../support/process";

onEveryFileSystem(({ native, deep }) => {
  test("a failed rename changes and creates nothing", ({ p }) => {
    p.writeFile("file", "kept");
    for (const path of ["empty", "full", "full/inner"]) p.mkdir(path);
    const cases = [
      ["missing", "new", "ENOENT"],
      ["file", "missing/new", "ENOENT"],
      ["file", "empty", "EISDIR"],
      ["file", "new/", "ENOTDIR"],
      ["empty", "file", "ENOTDIR"],
      ["empty", "full", "ENOTEMPTY"],
      ["full/inner", "full", "ENOTEMPTY"],
      ["full", "full/new", "EINVAL"],
      ["full", "full/inner/new", "EINVAL"],
      ["full/.", "new", "EINVAL"],
      ["file", "n".repeat(256), "ENAMETOOLONG"],
    ];
    for (const [from, to, errno] of cases)
      expect([from, to, errnoOf(() => p.rename(from, to))]).toEqual([from, to, errno]);
    expect([p.list("."), p.list("full"), p.readFile("file")]).toEqual([
      ["empty", "file", "full"],
      ["inner"],
      "kept",
    ]);
  });

  test("renaming a file onto itself, or onto its own hard link, does nothing", ({ p }) => {
    p.writeFile("a", "x");
    p.link("a", "b");
    p.rename("a", "a");
    p.rename("a", "b");
    expect(p.list(".")).toEqual(["a", "b"]);
    expect(p.stat("a").nlink).toBe(2);
  });

  test("rename replaces its target, which stays readable where it is open", ({ p }) => {
    p.writeFile("new", "new");
    p.writeFile("old", "old");
    const fd = p.open("old");
    p.rename("new", "old");
    expect([p.readFile("old"), p.read(fd), p.fstat(fd).nlink]).toEqual(["new", "old", 0]);
    expect(errnoOf(() => p.stat("new"))).toBe("ENOENT");
  });

  test("a name that the target's path passes through is still gone after a rename", ({ p }) => {
    p.mkdir("a");
    p.rename("a", "a/../b");
    expect(errnoOf(() => p.stat("a"))).toBe("ENOENT");
  });

  test("a name that was found absent is seen once it is made", ({ p }) => {
    const makers = [
      () => p.mkdir("n0"),
      () => p.create("n1"),
      () => p.symlink("x", "n2"),
      () => p.link("n1", "n3"),
      () => p.rename("n1", "n4"),
    ];
    makers.forEach((make, i) => {
      expect(errnoOf(() => p.lstat(`n${i}`))).toBe("ENOENT");
      make();
      expect(errnoOf(() => p.lstat(`n${i}`))).toBe("OK");
    });
  });

  test("rename and link across mounts are EXDEV", ({ p }) => {
    p.writeFile("f", "");
    const elsewhere = native ? "/dev/f" : "/tmp/f";
    expect([() => p.rename("f", elsewhere), () => p.link("f", elsewhere)].map(errnoOf)).toEqual([
      "EXDEV",
      "EXDEV",
    ]);
  });

  test("a trailing slash means a directory", ({ p }) => {
    p.writeFile("file", "");
    for (const path of ["file/", "file/.", "file/..", "file/x"]) {
      const attempts = [() => p.stat(path), () => p.open(path), () => p.unlink(path), () => p.create(path)];
      expect(attempts.map(errnoOf)).toEqual(Array(4).fill("ENOTDIR"));
    }
    p.mkdir("new/");
    p.symlink("new", "s");
    expect(p.lstat("s/").ino).toBe(p.stat("new").ino);
    expect([() => p.rmdir("s/"), () => p.create("absent/")].map(errnoOf)).toEqual(["ENOTDIR", "EISDIR"]);
  });

  test("a relative link resolves from its own directory, and an absolute one from the machine's root", ({
    p,
  }) => {
    for (const path of ["a", "a/b"]) p.mkdir(path);
    p.writeFile("a/target", "right");
    p.writeFile("target", "wrong");
    p.symlink("../target", "a/b/relative");
    p.symlink(`${WORK}/a/b`, "absolute");
    expect([
      p.readFile("a/b/relative"),
      p.readFile("absolute/relative"),
      p.readFile("absolute/../target"),
    ]).toEqual(Array(3).fill("right"));
    expect(p.readlink("a/b/relative")).toBe("../target");
  });

  test("a loop of links is ELOOP, and so is a chain of more than 32", ({ p }) => {
    p.symlink("loop", "loop");
    p.writeFile("link0", "end");
    for (let i = 1; i <= 33; i++) p.symlink(`link${i - 1}`, `link${i}`);
    expect(p.readFile("link32")).toBe("end");
    const attempts = [
      () => p.stat("loop"),
      () => p.create("loop"),
      () => p.stat("link33"),
      () => p.open("link1", F.O_RDONLY | F.O_NOFOLLOW),
    ];
    expect(attempts.map(errnoOf)).toEqual(Array(4).fill("ELOOP"));
  });

  test("creating follows a dangling link, unless it is exclusive", ({ p }) => {
    p.symlink("target", "link");
    expect(errnoOf(() => p.open("link", F.O_WRONLY | F.O_CREAT | F.O_EXCL))).toBe("EEXIST");
    p.writeFile("link", "through");
    expect(p.readFile("target")).toBe("through");
  });

  test("PATH_MAX limits the string before any resolution, and NAME_MAX each component", ({ p }) => {
    p.writeFile("f", "x");
    expect(p.stat("./".repeat(2047) + "f").size).toBe(1);
    expect(errnoOf(() => p.stat("./".repeat(2047) + "/f"))).toBe("ENAMETOOLONG");
    expect(errnoOf(() => p.stat("missing/" + "x/".repeat(2048)))).toBe("ENAMETOOLONG");
    expect(errnoOf(() => p.create("n".repeat(256)))).toBe("ENAMETOOLONG");
    expect([() => p.stat(""), () => p.stat("f\0")].map(errnoOf)).toEqual(["ENOENT", "EINVAL"]);
  });

  test("links may expand a path far beyond PATH_MAX", ({ p }) => {
    p.writeFile("f", "x");
    for (let i = 0; i < 32; i++) p.symlink((i === 0 ? "." : `l${i - 1}`) + "/.".repeat(500), `l${i}`);
    expect(p.readFile("l31/f")).toBe("x");
  });

  test.runIf(deep)("a tree may be deeper than PATH_MAX", ({ p }) => {
    const name = "d".repeat(50);
    for (let depth = 0; depth < 200; depth++) {
      p.mkdir(name);
      p.chdir(name);
    }
    p.writeFile("bottom", "reached");
    expect(p.readFile(`../${name}/bottom`)).toBe("reached");
    expect(p.getcwd()).toBe(WORK + `/${name}`.repeat(200));
  });

  test("the link count follows names and subdirectories", ({ p }) => {
    p.writeFile("f", "");
    p.link("f", "g");
    p.mkdir("d");
    expect([p.stat("f").nlink, errnoOf(() => p.link("d", "e")), errnoOf(() => p.link("f", "g"))]).toEqual([
      2,
      "EPERM",
      "EEXIST",
    ]);
    if (!native) return;
    p.mkdir("e");
    p.rename("e", "d/e");
    expect([p.stat(".").nlink, p.stat("d").nlink, p.stat("d/e").nlink]).toEqual([3, 3, 2]);
  });

  test("a confined process resolves nothing outside the directory that it starts from", ({ p }) => {
    for (const path of ["box", "box/sub"]) p.mkdir(path);
    p.writeFile("secret", "");
    p.writeFile("box/inside", "");
    p.symlink("../secret", "box/up");
    p.symlink(`${WORK}/box/inside`, "box/absolute");
    p.symlink("../inside", "box/sub/fine");
    const box = p.open("box");
    p.call("confine");
    const open = (path) => errnoOf(() => p.open(path, F.O_RDONLY, 0, box));
    expect(["inside", "sub/../inside", "sub/fine"].map(open)).toEqual(["OK", "OK", "OK"]);
    const escapes = ["..", "../secret", "sub/../../box/inside", "up", "absolute", `${WORK}/secret`];
    expect(escapes.map(open)).toEqual(escapes.map(() => "ENOTCAPABLE"));
    expect([() => p.open("secret"), () => p.call("symlinkat", "/", box, "root")].map(errnoOf)).toEqual([
      "ENOTCAPABLE",
      "ENOTCAPABLE",
    ]);
  });
});

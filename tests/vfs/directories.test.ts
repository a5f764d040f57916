import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { DirreadField } from "#dist/abi/dirent.js";
import * as F from "#dist/abi/fcntl.js";
import { FileType } from "#dist/abi/stat.js";
import { onEveryFileSystem, WORK } from "../support/file-systems";
import { errnoOf, parseDirents, Pointer, statAt } from "../support/process";

const names = (entries) => entries.map(({ name }) => name);

function makeFiles(p, count) {
  const made = Array.from({ length: count }, (_, i) => `file-${i}`);
  for (const name of made) p.writeFile(name, "");
  return made.sort();
}

/** The records of fd_readdir that arrived whole, and the bytes used. */
function wasiReaddir(p, fd, size, cookie) {
  const buffer = Buffer.alloc(size);
  const used = p.number("fd_readdir", fd, buffer, BigInt(cookie));
  const entries = [];
  for (let at = 0; at + 24 <= used;) {
    const end = at + 24 + buffer.readUInt32LE(at + 16);
    if (end > used) break;
    const [next, ino] = [buffer.readBigUInt64LE(at), buffer.readBigUInt64LE(at + 8)];
    entries.push({ next, ino, type: buffer[at + 20], name: buffer.toString("latin1", at + 24, end) });
    at = end;
  }
  return { used, entries };
}

onEveryFileSystem(() => {
  test("getdents gives whole records, aligned to 8 bytes, with their padding zeroed", ({ p }) => {
    for (let length = 1; length <= 9; length++) p.writeFile("n".repeat(length), "");
    const entries = p.getdents(p.open("."));
    expect(entries).toHaveLength(11);
    for (const { reclen, padding } of entries) {
      expect(reclen % 8).toBe(0);
      expect(padding.length).toBeGreaterThan(0);
      expect(padding.every((byte) => byte === 0)).toBe(true);
    }
  });

  test("getdents is EINVAL if the next record does not fit, and 0 at the end", ({ p }) => {
    p.writeFile("a-long-name-for-a-file", "");
    const fd = p.open(".");
    expect(errnoOf(() => p.getdents(fd, 23))).toBe("EINVAL");
    expect(names(p.getdents(fd, 60))).toEqual([".", ".."]);
    expect(errnoOf(() => p.getdents(fd, 40))).toBe("EINVAL");
    expect(names(p.getdents(fd, 48))).toEqual(["a-long-name-for-a-file"]);
    expect([p.getdents(fd), p.getdents(fd, 1)]).toEqual([[], []]);
  });

  test("getdirentries reports the position that it started from", ({ p }) => {
    makeFiles(p, 10);
    const fd = p.open(".");
    p.getdents(fd, 128);
    const [base, buffer] = [new Pointer(8), Buffer.alloc(128)];
    const before = p.lseek(fd, 0, F.SEEK_CUR);
    const used = p.number("getdirentries", fd, buffer, base);
    expect(Number(base.data.readBigInt64LE())).toBe(before);
    p.lseek(fd, before);
    expect(p.getdents(fd, 128)).toEqual(parseDirents(buffer.subarray(0, used)));
  });

  test("fd_readdir fills its buffer to the last byte, and a short count is the end", ({ p }) => {
    const made = makeFiles(p, 20);
    const fd = p.open(".");
    const seen = [];
    for (let cookie = 0n, used = 50; used === 50;) {
      const batch = wasiReaddir(p, fd, 50, cookie);
      seen.push(...batch.entries);
      used = batch.used;
      cookie = seen.at(-1).next;
    }
    expect(names(seen).sort()).toEqual([".", "..", ...made]);
    expect(seen[2]).toMatchObject({ type: 4, ino: p.stat(seen[2].name).ino });
    expect(wasiReaddir(p, fd, 10, 0).used).toBe(10);
  });

  test("getdirentry gives one bare name at a time", ({ p }) => {
    p.writeFile("only", "");
    const fd = p.open(".");
    const next = () => {
      const buffer = Buffer.alloc(6, "-");
      return [p.number("getdirentry", fd, buffer), String(buffer)];
    };
    expect([next(), next(), next(), next()]).toEqual([
      [1, ".-----"],
      [2, "..----"],
      [4, "only--"],
      [0, "------"],
    ]);
    expect(errnoOf(() => p.number("getdirentry", 99, Buffer.alloc(9)))).toBe("EBADF");
    expect(errnoOf(() => p.number("getdirentry", p.open("only"), Buffer.alloc(9)))).toBe("ENOTDIR");
    expect(errnoOf(() => p.number("getdirentry", fd, 0x7fff0000, 9))).toBe("EFAULT");
  });

  test("dirread gives each name with what lstat would", async ({ p }) => {
    p.writeFile("file", "12345");
    p.mkdir("directory");
    p.symlink("file", "link");
    // The first reading after a change moves the directory's own atime.
    await sleep(25);
    p.list(".");
    const buffer = Buffer.alloc(4096);
    const used = p.number("dirread", p.open("."), buffer);
    const seen = [];
    for (let at = 0; at < used; at += buffer.readUInt16LE(at + DirreadField.Reclen)) {
      const start = at + DirreadField.Name;
      const name = buffer.toString("latin1", start, start + buffer.readUInt16LE(at + DirreadField.Namlen));
      expect(statAt(buffer.subarray(at))).toEqual(p.lstat(name));
      seen.push(name);
    }
    expect(seen.sort()).toEqual([".", "..", "directory", "file", "link"]);
    expect(errnoOf(() => p.number("dirread", p.open("."), Buffer.alloc(90)))).toBe("EINVAL");
  });

  test("dirread needs permission to search, and getdents only to read", ({ p }) => {
    p.mkdir("d");
    p.chmod("d", 0o400);
    expect(errnoOf(() => p.number("dirread", p.open("d"), Buffer.alloc(4096)))).toBe("EACCES");
    expect(names(p.entries("d"))).toEqual([".", ".."]);
    p.chmod("d", 0o700);
  });

  test("the dots come first, and every entry has its true inode number and type", ({ p }) => {
    p.mkdir("d");
    p.writeFile("d/file", "");
    p.link("d/file", "d/twin");
    p.symlink("file", "d/link");
    for (const directory of ["d", ".", "..", "/", "/dev"]) {
      const entries = p.entries(directory);
      expect(names(entries).slice(0, 2)).toEqual([".", ".."]);
      for (const { name, fileno, type } of entries) {
        const stat = p.lstat(`${directory}/${name}`);
        expect([name, fileno, type]).toEqual([name, stat.ino, stat.mode >> 12]);
        expect(fileno).not.toBe(0n);
      }
    }
    expect(p.stat("d/twin").ino).toBe(p.stat("d/file").ino);
    expect(p.entries("d").find(({ name }) => name === "link").type).toBe(FileType.Symlink);
  });

  test("a position resumes at the same entry, whatever is added or removed", ({ p }) => {
    makeFiles(p, 100);
    const fd = p.open(".");
    const entries = p.getdents(fd, 8192);
    const position = entries[59].next;
    for (const { name } of entries.slice(2, 60)) p.unlink(name);
    for (let i = 0; i < 100; i++) p.writeFile(`a-new-${i}`, "");
    p.list(".");
    p.lseek(fd, position);
    expect(names(p.getdents(fd, 8192)).slice(0, 42)).toEqual(names(entries.slice(60)));
    expect(wasiReaddir(p, fd, 100, position).entries[0].name).toBe(entries[60].name);
  });

  test("500 files, read 128 bytes at a time and unlinked as they are seen, are each seen once", ({ p }) => {
    const made = makeFiles(p, 500);
    const fd = p.open(".");
    const seen = [];
    for (let batch = p.getdents(fd, 128).slice(2); batch.length > 0; batch = p.getdents(fd, 128)) {
      for (const name of names(batch)) p.unlink(name);
      seen.push(...names(batch));
    }
    expect(seen.sort()).toEqual(made);
  });

  test("rewinding shows what has changed", ({ p }) => {
    const fd = p.open(".");
    p.getdents(fd);
    p.writeFile("late", "");
    p.lseek(fd, 0);
    expect(names(p.getdents(fd))).toEqual([".", "..", "late"]);
  });

  test("a directory opens for reading, but not for writing, and cannot be read", ({ p }) => {
    for (const flags of [F.O_WRONLY, F.O_RDWR, F.O_RDONLY | F.O_CREAT, F.O_RDONLY | F.O_TRUNC]) {
      expect(errnoOf(() => p.open(".", flags))).toBe("EISDIR");
    }
    expect(errnoOf(() => p.read(p.open(".")))).toBe("EISDIR");
  });

  test("a name of 255 bytes, and one that is not UTF-8, come back whole", ({ p }) => {
    const [long, latin1] = ["n".repeat(255), Buffer.from("caf\xe9", "latin1")];
    p.writeFile(long, "");
    p.writeFile(latin1, "");
    expect(p.list(".")).toEqual(["caf\xe9", long]);
    p.unlink(latin1);
  });

  test("descriptors on and inside a directory keep working after it is renamed", ({ p }) => {
    p.mkdir("d");
    p.mkdir("d/sub");
    p.writeFile("d/sub/f", "inside");
    const [directory, sub, file] = [p.open("d"), p.open("d/sub"), p.open("d/sub/f")];
    p.chdir("d/sub");
    p.rename(`${WORK}/d`, `${WORK}/e`);
    expect(names(p.getdents(directory))).toEqual([".", "..", "sub"]);
    expect(p.read(p.open("f", F.O_RDONLY, 0, sub))).toBe("inside");
    expect(p.read(file)).toBe("inside");
    p.writeFile("../new", "made");
    expect(p.readFile(`${WORK}/e/new`)).toBe("made");
    expect(p.getcwd()).toBe(`${WORK}/e/sub`);
  });

  test("a removed directory is empty, and nothing can be made in it", ({ p }) => {
    p.mkdir("d");
    const fd = p.open("d");
    p.chdir("d");
    p.rmdir("../d");
    p.mkdir(`${WORK}/d`);
    expect(p.getdents(fd)).toEqual([]);
    expect([() => p.create("f"), () => p.mkdir("x"), () => p.getcwd()].map(errnoOf)).toEqual([
      "ENOENT",
      "ENOENT",
      "ENOENT",
    ]);
  });

  test("only an empty directory can be removed, and not by a dot", ({ p }) => {
    p.mkdir("d");
    p.writeFile("d/f", "");
    const attempts = ["d", "d/.", "d/..", "d/f", "/", "missing"].map((path) => errnoOf(() => p.rmdir(path)));
    expect(attempts).toEqual(["ENOTEMPTY", "EINVAL", "ENOTEMPTY", "ENOTDIR", "EBUSY", "ENOENT"]);
    expect(errnoOf(() => p.unlink("d"))).toBe("EISDIR");
  });
});

/** The operation vector as a whole. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { MAP_SHARED, PROT_READ, PROT_WRITE } from "#dist/abi/mman.js";
import { MNT_FORCE, S_IFDIR, S_IFIFO, S_IFMT, S_IFREG } from "#dist/abi/stat.js";
import { vnodeOperations, vnodePage } from "../../scripts/generate/vnode-table.js";
import { formatted, pattern } from "../support/disks";
import { bootForTest, hostDirectory, settle } from "../support/machines";
import { Memory } from "../support/memory";
import { errnoOf, ROOT, TestProcess } from "../support/process";
import { record } from "../support/trace";

const NETBSD_OPERATIONS = `
  lookup create mknod remove link rename mkdir rmdir symlink readlink abortop whiteout
  open close access getattr setattr read write seek readdir fsync truncate update pathconf
  ioctl fcntl poll advlock revoke lease print
  inactive reclaim lock unlock islocked
  mmap getpages putpages
  bmap strategy bwrite blkatoff valloc vfree balloc reallocblks`
  .trim()
  .split(/\s+/)
  .sort();

const BLOCK = 1024;
const _PC_NAME_MAX = 4;

/**
 * Nothing but system calls, on ext2fs. Each step names the operations that it must reach, and checks what they did.
 * `p` is root, `other` is another process, and `device` is the disk.
 */
function stepsOf(p, other, device) {
  const contents = pattern("f", 12 * BLOCK).toString("latin1");
  const diskHolds = (text) => Buffer.from(device.bytes).includes(text, 0, "latin1");
  const typeOf = (path) => p.lstat(path).mode & S_IFMT;
  let fd;
  return {
    "lookup lock unlock islocked access mkdir valloc blkatoff bwrite getattr"() {
      p.mkdir("d");
      expect([typeOf("d"), p.stat("d/..").ino]).toEqual([S_IFDIR, p.stat(".").ino]);
    },
    abortop: () => expect(errnoOf(() => p.mkdir("d"))).toBe("EEXIST"),
    mknod() {
      p.mkfifo("fifo");
      expect(typeOf("fifo")).toBe(S_IFIFO);
    },
    "create open"() {
      fd = p.create("f", 0o640);
      expect(p.stat("f")).toMatchObject({ mode: S_IFREG | 0o640, size: 0, ino: p.fstat(fd).ino });
    },
    "write lease balloc reallocblks"() {
      for (let at = 0; at < contents.length; at += BLOCK) p.write(fd, pattern("f", BLOCK, at));
      expect(p.fstat(fd).size).toBe(contents.length);
    },
    "seek read bmap"() {
      expect([p.lseek(fd, 5000), p.read(fd, 3000)]).toEqual([5000, contents.slice(5000, 8000)]);
    },
    "setattr truncate update"() {
      p.ftruncate(fd, 100);
      expect(p.pread(fd, BLOCK, 0)).toBe(contents.slice(0, 100));
    },
    "fsync strategy"() {
      p.pwrite(fd, "to be flushed", 50);
      expect(diskHolds("to be flushed")).toBe(false);
      p.call("fsync", fd);
      expect(diskHolds("to be flushed")).toBe(true);
    },
    pathconf: () => expect(p.number("fpathconf", fd, _PC_NAME_MAX)).toBe(255),
    fcntl: () => expect(errnoOf(() => p.fcntl(fd, F.F_RDAHEAD, 0))).toBe("OK"),
    advlock() {
      p.lock(fd, F.F_SETLK, F.F_WRLCK);
      expect(other.lock(other.open("/mnt/f"), F.F_GETLK, F.F_RDLCK)).toMatchObject({
        type: F.F_WRLCK,
        pid: p.pid,
      });
    },
    poll: () => expect(p.poll([{ read: fd }])).toMatchObject([{ index: 0, error: "OK" }]),
    ioctl: () => expect(errnoOf(() => p.call("ioctl", fd, 0, 0))).toBe("ENOTTY"),
    print() {
      expect(p.readFile(`/proc/self/fdinfo/${fd}`)).toMatch(new RegExp(`ext2fs.*\\b${p.fstat(fd).ino}\\b`));
    },
    "mmap getpages putpages"() {
      const memory = new Memory(p).mmap(0, 100, PROT_READ | PROT_WRITE, MAP_SHARED, fd);
      expect(memory.text(0, 50)).toBe(contents.slice(0, 50));
      memory.put(0, "changed").munmap(0, 100);
      expect(p.pread(fd, 10, 0)).toBe(`changed${contents.slice(7, 10)}`);
    },
    "symlink readlink"() {
      p.symlink("f", "link");
      expect(p.readlink("link")).toBe("f");
    },
    link() {
      p.link("f", "second");
      expect(p.stat("second")).toMatchObject({ ino: p.fstat(fd).ino, nlink: 2 });
    },
    "rename readdir close"() {
      p.rename("second", "d/third");
      expect([p.list(".").includes("second"), p.list("d")]).toEqual([false, ["third"]]);
    },
    remove() {
      p.unlink("d/third");
      expect([p.list("d"), p.fstat(fd).nlink]).toEqual([[], 1]);
    },
    "rmdir inactive vfree"() {
      p.rmdir("d");
      expect(errnoOf(() => p.stat("d"))).toBe("ENOENT");
    },
    whiteout() {
      p.unlink("/union/f");
      expect(p.list("/union")).toEqual([]);
    },
    "revoke reclaim"() {
      p.call("unmount", "/mnt", MNT_FORCE);
      expect([errnoOf(() => p.read(fd)), p.list("/mnt")]).toEqual(["EIO", []]);
    },
  };
}

test("system calls reach all 48 vnode operations, and all but two on ext2fs", async () => {
  const device = formatted();
  const machine = await bootForTest({
    // Its clock stands still, so no timer commits anything.
    seed: 1,
    mounts: {
      "/mnt": { type: "disk", device },
      "/union": { type: "host", path: hostDirectory({ f: "" }), mode: "cow" },
    },
  });
  const events = record(machine, { layers: ["vnode", "lock"], host: true, bufferSize: Infinity });
  const p = new TestProcess(machine, ROOT);
  p.chdir("/mnt");
  // Whiteouts are a union's, and transfers are the disk's own.
  const ranAs = (name) => (event) =>
    event.name === name && (event.fileSystem === "ext2fs") !== ["strategy", "whiteout"].includes(name);

  const reached = [];
  for (const [names, step] of Object.entries(stepsOf(p, new TestProcess(machine, ROOT), device))) {
    await settle();
    const start = events.length;
    step();
    await settle();
    const ran = names.split(" ").filter((name) => events.slice(start).some(ranAs(name)));
    expect(ran.join(" ")).toBe(names);
    reached.push(...ran);
  }
  expect(reached.sort()).toEqual(NETBSD_OPERATIONS);
  expect([...new Set(events.map(({ name }) => name))].sort()).toEqual(NETBSD_OPERATIONS);
  expect(reached).toHaveLength(48);
});

test("the table of operations has all 48, and is up to date (npm run docs)", () => {
  expect(
    vnodeOperations()
      .map(({ name }) => name)
      .sort(),
  ).toEqual(NETBSD_OPERATIONS);
  expect(readFileSync(new URL("../../docs/vnode-operations.md", import.meta.url), "utf8")).toBe(vnodePage());
});

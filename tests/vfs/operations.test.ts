/** The operation vector as a whole. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { MAP_SHARED, PROT_READ, PROT_WRITE } from "#dist/abi/mman.js";
import { MNT_FORCE } from "#dist/abi/stat.js";
import { vnodeOperations, vnodePage } from "../../scripts/vnode-table.js";
import { formatted } from "../support/disks";
import { bootForTest, hostDirectory, settle } from "../support/machines";
import { Memory } from "../support/memory";
import { errnoOf, ROOT, TestProcess } from "../support/process";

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

/** Nothing but system calls. */
function useDisk(p) {
  p.chdir("/mnt");
  p.mkdir("d");
  p.mkfifo("fifo");
  const fd = p.create("f");
  for (let i = 0; i < 12; i++) p.write(fd, Buffer.alloc(1024));
  p.lseek(fd, 0);
  p.read(fd);
  p.ftruncate(fd, 100);
  p.call("fsync", fd);
  p.fstat(fd);
  p.number("fpathconf", fd, 4);
  p.fcntl(fd, F.F_RDAHEAD, 0);
  p.lock(fd, F.F_SETLK, F.F_WRLCK);
  p.poll([{ read: fd }]);
  expect(errnoOf(() => p.call("ioctl", fd, 0, 0))).toBe("ENOTTY");
  p.readFile(`/proc/self/fdinfo/${fd}`);
  new Memory(p)
    .mmap(0, 100, PROT_READ | PROT_WRITE, MAP_SHARED, fd)
    .put(0, "changed")
    .munmap(0, 100);
  p.symlink("f", "link");
  p.readlink("link");
  p.link("f", "twin");
  p.rename("twin", "d/twin");
  p.list("d");
  expect(errnoOf(() => p.mkdir("d"))).toBe("EEXIST");
  p.unlink("d/twin");
  p.rmdir("d");
}

test("system calls reach all 48 vnode operations, and all but two on ext2fs", async () => {
  const machine = await bootForTest({
    mounts: {
      "/mnt": { type: "disk", device: formatted() },
      "/union": { type: "host", path: hostDirectory({ f: "" }), mode: "cow" },
    },
  });
  const ran = new Map();
  const record = ({ name, fileSystem }) => void ran.set(name, [...(ran.get(name) ?? []), fileSystem]);
  const trace = machine.trace(record, { layers: ["vnode", "lock"], host: true, bufferSize: Infinity });
  const p = new TestProcess(machine, ROOT);
  useDisk(p);
  p.unlink("/union/f");
  p.call("unmount", "/mnt", MNT_FORCE);
  await settle();
  trace.stop();

  expect(NETBSD_OPERATIONS).toHaveLength(48);
  expect([...ran.keys()].sort()).toEqual(NETBSD_OPERATIONS);
  // Whiteouts are a union's, and transfers are the disk's own.
  expect(NETBSD_OPERATIONS.filter((name) => !ran.get(name).includes("ext2fs"))).toEqual([
    "strategy",
    "whiteout",
  ]);
});

test("the table of operations has all 48, and is up to date (npm run docs)", () => {
  expect(
    vnodeOperations()
      .map(({ name }) => name)
      .sort(),
  ).toEqual(NETBSD_OPERATIONS);
  expect(readFileSync(new URL("../../docs/vnode-operations.md", import.meta.url), "utf8")).toBe(vnodePage());
});

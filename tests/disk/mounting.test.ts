/** Disks as a user meets them: options, the lock on an image, the command line, and df, mount and umount. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { boot } from "kwasi";
import { describe, expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { MNT_FORCE } from "#dist/abi/stat.js";
import { makeImage } from "#dist/host/node/image-file.js";
import {
  e2fsprogs,
  e2fsTest,
  expectClean,
  formatted,
  imagePath,
  MEBIBYTE,
  MOUNT,
  mounted,
} from "../support/disks";
import { bootForTest, CLI, hostDirectory } from "../support/machines";
import { errnoOf, ROOT, TestProcess } from "../support/process";
import { cProgram } from "../support/programs";

function newImage() {
  const path = imagePath();
  makeImage(path, 8 * MEBIBYTE);
  return path;
}

test("what one machine has written, the next one finds", async () => {
  const path = newImage();
  const first = await mounted(path, { files: { "notes/a.txt": "kept\n", tool: await cProgram("tool") } });
  await first.machine.close();
  const { machine } = await mounted(path);
  expect((await machine.exec("cat notes/a.txt; ./tool say ran")).stdout).toBe("kept\nran\n");
});

test("a new disk on /home gets the user's directory", async () => {
  const machine = await bootForTest({ mounts: { "/home": { type: "disk", device: formatted() } } });
  expect((await machine.exec("touch f; pwd; stat -f -c %T .")).stdout).toBe("/home/user\next2fs\n");
});

test("a disk can be mounted copy-on-write, and such a machine can be cloned", async () => {
  const path = newImage();
  const first = await mounted(path, { files: { old: "old\n", gone: "" } });
  await expect(first.machine.clone()).rejects.toThrow("/mnt is a writable host mount or disk");
  await first.machine.close();
  const before = readFileSync(path);

  const machine = await bootForTest({ cwd: MOUNT, mounts: { [MOUNT]: { type: "disk", path, mode: "cow" } } });
  await machine.exec("rm gone; echo new > new");
  const clone = await machine.clone();
  await machine.close();
  expect((await clone.exec("cat old new")).stdout).toBe("old\nnew\n");
  expect(await clone.changes(MOUNT)).toEqual([
    { path: "gone", kind: "deleted" },
    { path: "new", kind: "added" },
  ]);
  await clone.close();
  expect(readFileSync(path).equals(before)).toBe(true);
});

test.each([
  [{}, "a disk needs either the `path` of an image, or a block `device`"],
  [{ device: new Uint8Array(9) }, "a disk needs either"],
  [{ path: "/no/such.img" }, "cannot mount /no/such.img: No such file or directory"],
  [{ path: "/dev/null" }, "it is not a regular file"],
  [{ path: "x", size: 1 }, 'unknown mount option "size"'],
])("the options %j are refused", async (options, message) => {
  await expect(boot({ mounts: { [MOUNT]: { type: "disk", ...options } } })).rejects.toThrow(message);
});

describe("an image has one writer at a time", () => {
  test("by whatever name it is opened, until that one closes", async () => {
    const path = newImage();
    symlinkSync(path, `${path}.link`);
    const { machine } = await mounted(path);
    for (const mode of ["rw", "ro"])
      await expect(mounted(`${path}.link`, { mode })).rejects.toThrow("it is in use by another machine");
    await machine.close();
    await mounted(path, { mode: "ro" });
    await mounted(path, { mode: "ro" });
  });

  test.runIf(process.platform === "linux")("under a lock that has one name on every Node", async () => {
    const path = newImage();
    await mounted(path);
    const { dev, ino } = statSync(path, { bigint: true });
    // Linux shows each NUL as "@".
    const name = `@kwasi-image-${dev}-${ino}`.padEnd(108, "@");
    expect(readFileSync("/proc/net/unix", "utf8").split(/\s/)).toContain(name);
  });

  test("and so has a device", async () => {
    const device = formatted();
    await mounted(device);
    await expect(mounted(device)).rejects.toThrow("it is in use by another mount");
  });

  test("and a boot that fails lets go of it", async () => {
    const path = newImage();
    await expect(mounted(path, { files: { "lost+found": "a directory is in the way" } })).rejects.toThrow(
      "EISDIR",
    );
    await mounted(path);
  });

  test("and lets go of it although another disk fails to close", async () => {
    const [device, path] = [formatted(), newImage()];
    device.close = () => {
      throw new Error("stuck");
    };
    const machine = await boot({ mounts: { "/a": { type: "disk", device }, "/b": { type: "disk", path } } });
    await expect(machine.close()).rejects.toThrow("stuck");
    await mounted(path);
  });

  e2fsTest("and one that is killed leaves no lock, and all that it had synced", async () => {
    const path = newImage();
    const script = "cd /mnt; echo safe > f; sync f; echo ready; while :; do seq 9999 > a; mv a b; sync; done";
    const child = spawn(process.execPath, [CLI, "--disk", `${path}::/mnt`, "-c", script]);
    await once(child.stdout, "data");
    const refusal = await mounted(path).catch((error) => error.message);
    child.kill("SIGKILL");
    await once(child, "exit");
    expect(refusal).toContain("in use");
    const { machine, p } = await mounted(path);
    expect(p.readFile("f")).toBe("safe\n");
    await machine.close();
    expectClean(path);
  });
});

describe("the command line", () => {
  function kwasi(cwd, ...args) {
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: "utf8" });
    return { status, stdout, stderr };
  }

  test("mkfs makes an image that --disk mounts", () => {
    const cwd = hostDirectory();
    expect(kwasi(cwd, "mkfs", "my disk.img", "16M")).toEqual({ status: 0, stdout: "", stderr: "" });
    kwasi(cwd, "--disk", "my disk.img::/data", "-c", "echo hello > /data/f");
    expect(kwasi(cwd, "--disk", "my disk.img::/data:ro", "-c", "cat /data/f; rm -f /data/f")).toEqual({
      status: 1,
      stdout: "hello\n",
      stderr: "rm: cannot remove '/data/f': Read-only file system\n",
    });
  });

  test.each([
    ["mkfs notes.txt 8M", "cannot make notes.txt: the file exists; remove it first"],
    ["mkfs new.img 1M", "cannot make new.img: an image must have from 2 MiB to 1 TiB, not 1048576 bytes"],
    ["mkfs new.img large", "mkfs large: expected a size, such as 64M"],
    ["mkfs new.img", "usage: kwasi mkfs IMAGE SIZE"],
    ["--disk notes.txt -c :", "--disk notes.txt: expected IMAGE::/GUEST[:ro|rw|cow]"],
    ["--disk notes.txt::/mnt -c :", "cannot mount notes.txt: it is not an ext2 or ext3 image"],
  ])("kwasi %s fails with one line, and leaves the files alone", (line, message) => {
    const cwd = hostDirectory({ "notes.txt": "precious" });
    expect(kwasi(cwd, ...line.split(" "))).toEqual({
      status: 125,
      stdout: "",
      stderr: `kwasi: ${message}\n`,
    });
    expect([readdirSync(cwd), readFileSync(`${cwd}/notes.txt`, "utf8")]).toEqual([["notes.txt"], "precious"]);
  });
});

e2fsTest("df and stat -f give the counts that dumpe2fs does", async () => {
  const path = newImage();
  const { machine } = await mounted(path, { files: { f: "x".repeat(100_000) } });
  const { stdout } = await machine.exec("df -T . | tail -n 1; df -i . | tail -n 1; stat -f -c %S .");
  await machine.close();
  const header = e2fsprogs("dumpe2fs", ["-h", path]).stdout;
  const [blocks, free, inodes, freeInodes] = ["Block count", "Free blocks", "Inode count", "Free inodes"].map(
    (name) => Number(new RegExp(`^${name}: +(\\d+)`, "m").exec(header)[1]),
  );
  expect(stdout.split(/ +\d+% +\/mnt\n/).map((line) => line.trim().split(/ +/).join())).toEqual([
    ["/dev/disk0", "ext2fs", blocks, blocks - free, free].join(),
    ["/dev/disk0", inodes, inodes - freeInodes, freeInodes].join(),
    "1024",
  ]);
});

e2fsTest("root can unmount a disk, which leaves it clean, and mount it again", async () => {
  const device = formatted();
  const machine = await bootForTest({ user: "root", mounts: { [MOUNT]: { type: "disk", device } } });
  const script = `echo text > /mnt/f; mount -t ext3; (cd /mnt; umount /mnt); mount /dev/disk0 /tmp; umount /dev/disk0; ls /mnt`;
  expect(await machine.exec(script)).toMatchObject({
    stdout: "/dev/disk0 on /mnt type ext2fs (rw)\n",
    stderr:
      "umount: cannot unmount '/mnt': Device or resource busy\nmount: cannot mount '/dev/disk0' on '/tmp': Device or resource busy\n",
  });
  expectClean(device);
  expect(
    await machine.exec("mkdir /d; mount -r /dev/disk0 /d; cat /d/f; mount -t ext2fs; mount /dev/null /mnt"),
  ).toMatchObject({
    stdout: "text\n/dev/disk0 on /d type ext2fs (ro)\n",
    stderr: "mount: cannot mount '/dev/null' on '/mnt': No such device\n",
  });
  expect((await machine.exec("umount /d", { user: "user", cwd: "/" })).stderr).toContain(
    "Operation not permitted",
  );
});

test("only root can read a disk's device, and nobody can write to it", async () => {
  const { machine } = await mounted(formatted());
  const script = "od -An -tx2 -j 1080 -N 2 /dev/disk0; echo > /dev/disk0";
  expect(await machine.exec(script, { user: "root" })).toMatchObject({
    stdout: " ef53\n",
    stderr: expect.stringContaining("Read-only"),
  });
  expect((await machine.exec(script)).stderr).toMatch(/Permission denied\n.*Permission denied\n/);
});

e2fsTest("a forced unmount revokes what is open, and keeps what was written", async () => {
  const device = formatted();
  const { machine, p } = await mounted(device);
  const root = new TestProcess(machine, ROOT);
  const [kept, unlinked] = [p.create("kept"), p.create("unlinked")];
  for (const fd of [kept, unlinked]) p.write(fd, "text");
  p.unlink("unlinked");
  root.call("unmount", MOUNT, MNT_FORCE);
  expectClean(device);
  const attempts = [
    () => p.write(kept, "x"),
    () => p.read(unlinked),
    () => p.create("new"),
    () => p.close(kept),
  ];
  expect(attempts.map(errnoOf)).toEqual(["EIO", "EIO", "ENOENT", "OK"]);
  root.call("mount", "ext2fs", "/dev/disk0", MOUNT, 0);
  expect(p.readFile("/mnt/kept")).toBe("text");
  for (const process of [p, root]) process.exit();
  expect(machine.usage()).toMatchObject({ OpenFiles: 0 });
});

test("a forced unmount wakes those who wait on its FIFOs", async () => {
  const { machine, p } = await mounted(formatted());
  const [poller, root] = [new TestProcess(machine), new TestProcess(machine, ROOT)];
  for (const name of ["opened", "polled"]) p.mkfifo(name);
  const fd = poller.open("/mnt/polled", F.O_RDONLY | F.O_NONBLOCK);
  const opening = p.eventually(() => p.open("opened")).catch((error) => error.code);
  const polling = poller.eventually(() => poller.poll([{ read: fd }]).length);
  await expect
    .poll(() => [p, poller].map(({ pid }) => root.statusOf(pid, "Wchan")), { timeout: 60_000 })
    .toEqual(["piperd", "piperd"]);
  root.call("unmount", MOUNT, MNT_FORCE);
  expect(await Promise.all([opening, polling])).toEqual(["ENOENT", 1]);
});

test("not even force unmounts /dev while a disk is mounted, and nothing is revoked", async () => {
  const { p } = await mounted(formatted(), { identity: ROOT });
  const fd = p.open("/dev/zero");
  expect([() => p.call("unmount", "/dev", MNT_FORCE), () => p.read(fd)].map(errnoOf)).toEqual([
    "EBUSY",
    "OK",
  ]);
});

test("a disk cannot be mounted on a removed directory, where no path would lead to it", async () => {
  const { p } = await mounted(formatted(), { identity: ROOT });
  p.mkdir("/gone");
  p.chdir("/gone");
  p.rmdir("/gone");
  p.call("unmount", MOUNT, 0);
  expect(errnoOf(() => p.call("mount", "ext2fs", "/dev/disk0", ".", 0))).toBe("ENOENT");
});

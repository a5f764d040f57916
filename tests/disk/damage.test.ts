/** Images that kwasi cannot use, should not write to, or finds damaged. */
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { boot, MemoryDevice } from "kwasi";
import { expect, test } from "vitest";
import { INCOMPAT_RECOVER, SUPERBLOCK_POSITION, SuperField } from "#dist/abi/ext2.js";
import * as F from "#dist/abi/fcntl.js";
import { JBD_MAGIC, JournalBlock, JournalField } from "#dist/abi/jbd.js";
import {
  debugfs,
  e2fsTest,
  expectClean,
  formatted,
  imagePath,
  loaded,
  MEBIBYTE,
  mke2fs,
  MOUNT,
  mounted,
  randomNumbers,
  RecordingDevice,
} from "../support/disks";
import { settle } from "../support/machines";
import { errnoOf, ROOT, TestProcess } from "../support/process";
import { prepared } from "../support/reference";

const withFile = (options) =>
  mke2fs(`${options} -d ${prepared("mkdir d; echo text > d/f; seq 20000 > big")}`);

async function expectUntouched(path, action) {
  const before = readFileSync(path);
  await action();
  expect(readFileSync(path).equals(before)).toBe(true);
}

e2fsTest.each([
  ["-t ext4", "features that kwasi lacks: extent, 64bit, flex_bg"],
  ["-t ext2 -O meta_bg,^resize_inode", "features that kwasi lacks: meta_bg"],
  ["-t ext2 -O inline_data", "features that kwasi lacks: inline_data"],
  ["-t ext2 -b 8192", "its blocks are larger than 4 KiB"],
])("mke2fs %s is refused: %s", async (options, reason) => {
  const path = mke2fs(options);
  await expectUntouched(path, () => expect(mounted(path)).rejects.toThrow(reason));
});

e2fsTest.each([
  ["-t ext3 -O metadata_csum,huge_file", "", "it has features that kwasi lacks: huge_file, metadata_csum"],
  ["-t ext3", "ssv state 3", "it is marked as having errors, and needs e2fsck"],
  ["-t ext3", "zap_block -f <8> -o 35 -l 1 -p 5 0", "its journal records an error, and it needs e2fsck"],
  ["-t ext2", "ssv state 0", "it was not cleanly unmounted, and needs e2fsck"],
  ["-t ext3", "ssv journal_inum 0", "its journal is on another device"],
  [
    "-t ext3",
    "write /dev/null .journal; copy_inode <8> .journal; clri <8>; ssv journal_inum 15",
    "its journal is an ordinary file, and it needs e2fsck",
  ],
])("mke2fs %s, then '%s', is mounted read-only: %s", async (options, change, reason) => {
  const path = withFile(options);
  debugfs(path, change.replaceAll("; ", "\n"), { write: true });
  await expectUntouched(path, async () => {
    await expect(mounted(path, { mode: "rw" })).rejects.toThrow(`cannot mount ${path}: ${reason}`);
    const { machine, p, warnings } = await mounted(path, { identity: ROOT });
    expect(warnings).toEqual([`${path} is mounted read-only: ${reason}`]);
    expect([p.readFile("d/f"), errnoOf(() => p.create("new"))]).toEqual(["text\n", "EROFS"]);
    await machine.close();
  });
});

test.each([0, 1500, MEBIBYTE])("a file of %i bytes that is no image is refused", async (size) => {
  const path = imagePath();
  writeFileSync(path, "x".repeat(size));
  await expectUntouched(path, () => expect(mounted(path)).rejects.toThrow("it is not an ext2 or ext3 image"));
});

test("a truncated image is refused", async () => {
  const device = new MemoryDevice(formatted().bytes.subarray(0, 3_000_000));
  await expect(mounted(device)).rejects.toThrow("it is truncated: it has 3000000 of its 4194304 bytes");
});

test("a log that revokes more blocks than the disk has is refused", async () => {
  const BLOCK = 1024;
  const device = formatted(2 * MEBIBYTE);
  const image = Buffer.from(device.bytes.buffer);
  const journal = image.indexOf(JBD_MAGIC.toString(16), 0, "hex");
  image[SUPERBLOCK_POSITION + SuperField.Incompatible] |= INCOMPAT_RECOVER;
  image.writeUInt32BE(1, journal + JournalField.Tail);
  for (let block = 1; block <= 10; block++) {
    const header = [JBD_MAGIC, JournalBlock.Revoke, 1, BLOCK];
    header.forEach((word, i) => image.writeUInt32BE(word, journal + block * BLOCK + 4 * i));
  }
  await expect(mounted(device)).rejects.toThrow("the journal revokes too many blocks");
});

e2fsTest("an image that is truncated while it is mounted gives EIO", async () => {
  const path = withFile("-t ext3");
  const { p, warnings } = await mounted(path);
  const fd = p.open("big");
  truncateSync(path, 4096);
  expect(errnoOf(() => p.read(fd))).toBe("EIO");
  await settle();
  expect(warnings).toEqual([
    `${path}: a read failed: the file has been truncated; nothing more will be written to it`,
  ]);
});

e2fsTest.each([
  ["sif big block[0] 1", (p) => p.write(p.open("big", F.O_WRONLY), "x"), "block 1 cannot be a file's"],
  [
    "sif big block[IND] 99999999",
    (p) => p.readFile("big") + p.pread(p.open("big"), 1, 90_000),
    "block 99999999 cannot be a file's",
  ],
  ["zap_block -f d -o 4 -l 2 0", (p) => p.list("d"), "has a bad block"],
  ["link / d/up", (p) => p.stat("d/up"), "inode 2 is bad"],
  ["link d d/self", (p) => p.stat("d/self"), "has a bad subdirectory"],
  ["sif d/f links_count 0", (p) => p.unlink("d/f"), "is bad"],
  ["setb 7000", (p) => p.mkdir("new"), "block group 0 has a bad block bitmap"],
  ["freei d/f", (p) => p.create("new"), "block group 0 has a bad inode bitmap"],
])("after '%s', the damage is named, and nothing is written", async (damage, action, fault) => {
  const path = withFile("-t ext3 -b 1024");
  debugfs(path, damage, { write: true });
  await expectUntouched(path, async () => {
    const { machine, p, warnings } = await mounted(path, { identity: ROOT });
    expect([() => action(p), () => p.mkdir("later")].map(errnoOf)).toEqual(["EIO", "EIO"]);
    await settle();
    expect(warnings).toEqual([expect.stringContaining(fault)]);
    await machine.close().catch((error) => expect(error.message).toContain(fault));
  });
});

e2fsTest("the files that are sound can still be read once damage has been found", async () => {
  const path = withFile("-t ext3");
  debugfs(path, "sif big mode 0", { write: true });
  const { machine } = await mounted(path);
  expect(await machine.exec("cat big d/f")).toMatchObject({
    stdout: "text\n",
    stderr: "cat: big: Input/output error\n",
  });
});

e2fsTest("reading leaves an image as it was, byte for byte", async () => {
  const device = new RecordingDevice(loaded(withFile("-t ext3")).bytes);
  const { machine } = await mounted(device, { user: "root" });
  expect((await machine.exec("ls -lR > /dev/null; cat big d/f | wc -l; sync")).stdout).toBe("20001\n");
  await machine.close();
  expect(device.log).toEqual([]);
});

e2fsTest.each(["write", "flush"])(
  "when a %s fails, fsync and close say so, and the last commit stands",
  async (method) => {
    const device = formatted();
    const { machine, p } = await mounted(device);
    p.writeFile("kept", "old");
    await machine.sync();
    const fd = p.create("lost");
    device[method] = () => {
      throw new Error("no space left on the host");
    };
    expect([() => p.call("fsync", fd), () => p.write(fd, "x")].map(errnoOf)).toEqual(["EIO", "EIO"]);
    await expect(machine.sync()).rejects.toMatchObject({ code: "EIO" });
    await expect(machine.close()).rejects.toThrow(`are lost: a ${method} failed: no space left on the host`);

    delete device[method];
    const again = await mounted(device);
    expect([again.p.list("."), again.p.readFile("kept")]).toEqual([["kept", "lost+found"], "old"]);
    await again.machine.close();
    expectClean(device);
  },
);

const FILL = 0x61;

/** Two images with some of everything: one closed, and one with orphans and a transaction in its log. */
async function samples() {
  const device = formatted(2 * MEBIBYTE);
  const { machine, p } = await mounted(device, { seed: 1 });
  const fill = (length) => Buffer.alloc(length, FILL);
  for (const directory of ["a", "a/b", "wide"]) p.mkdir(directory);
  for (let i = 0; i < 24; i++) p.writeFile(`wide/${"n".repeat(120)}${i}`, fill(i * 50));
  p.writeFile("a/indirect", fill(30_000));
  const sparse = p.create("a/b/sparse");
  for (const offset of [0, 400_000, 70_000_000]) p.pwrite(sparse, fill(2000), offset);
  p.symlink("a/indirect", "short");
  p.symlink("./".repeat(50) + "a", "long");
  p.mkfifo("a/fifo");
  p.link("a/indirect", "twin");
  await machine.sync();
  for (const name of ["one", "two"]) {
    p.write(p.create(name), fill(15_000));
    p.unlink(name);
  }
  await machine.sync();
  const crashed = device.bytes.slice();
  await machine.close();
  return [device.bytes, crashed];
}

/** The positions that are worth corrupting: those of metadata, and the bytes near them. */
function targetsIn(image) {
  const targets = [];
  for (let at = 0; at < image.length; at += 4) {
    const word = image.subarray(at, at + 4);
    if (word.some((byte) => byte !== 0 && byte !== FILL && byte !== 0xff && byte !== "n".charCodeAt(0)))
      targets.push(at);
  }
  return targets;
}

/** Reads and changes all that it can find. Any errno will do; anything else that is thrown fails the test. */
function exercise(p, directory) {
  let entries = [];
  errnoOf(() => (entries = p.entries(directory).slice(2)));
  for (const { name } of entries) {
    const path = Buffer.concat([directory, Buffer.from(`/${name}`, "latin1")]);
    errnoOf(() => {
      const { mode, size } = p.lstat(path);
      if (mode >> 12 === 4) exercise(p, path);
      if (mode >> 12 === 10) p.readlink(path);
      if (mode >> 12 !== 8) return;
      const fd = p.open(path, F.O_RDWR);
      for (const offset of [0, 400_000, Math.max(0, size - 40_000)]) p.pread(fd, 40_000, offset);
      p.pwrite(fd, Buffer.alloc(size > 5000 ? 40_000 : 10), size);
      p.ftruncate(fd, Math.floor(size / 2));
      p.close(fd);
    });
    errnoOf(() => p.rename(path, `moved-${name.slice(-3)}`));
    errnoOf(() => p.mkdir(path));
    for (const remove of [p.unlink, p.rmdir]) errnoOf(() => remove(`moved-${name.slice(-3)}`));
  }
}

test("1,000 images with corrupted bytes cause no trap, no hang, and no write once the damage is seen", async () => {
  const images = await samples();
  const targets = images.map(targetsIn);
  const random = randomNumbers(20261220);
  const outcomes = { refused: 0, damaged: 0, usable: 0 };
  for (let round = 0; round < 1000; round++) {
    const device = new MemoryDevice(images[round % 2].slice());
    const places = targets[round % 2];
    for (let count = 1 + random(12); count > 0; count--) {
      // The superblock and the descriptors come first, and get more than their share.
      const at = places[random(random(10) ? places.length : 50)] + random(8);
      device.bytes[at] = [0, 0xff, random(256), device.bytes[at] ^ (1 << random(8))][random(4)];
    }

    let disk;
    let [writes, lateWrites] = [0, 0];
    device.write = (bytes, position) => {
      writes++;
      if (disk?.problem) lateWrites++;
      device.bytes.set(bytes, position);
    };
    const mount = { type: "disk", device, onWarning: () => undefined };
    const machine = await boot({ seed: 1, mounts: { [MOUNT]: mount } }).catch((error) => {
      expect(error.message, `round ${round}`).toMatch(
        /^cannot mount the disk at \/mnt: (it|the file system is damaged)/,
      );
    });
    if (machine) {
      [disk] = machine.scheduler.kernel.disks;
      const p = new TestProcess(machine, ROOT);
      p.chdir(MOUNT);
      exercise(p, Buffer.from("."));
      await machine.close().catch((error) => expect(error.message).toContain("the file system is damaged"));
    }
    expect(machine ? lateWrites : writes, `round ${round}`).toBe(0);
    outcomes[!machine ? "refused" : disk.problem ? "damaged" : "usable"]++;
  }
  for (const count of Object.values(outcomes)) expect(count).toBeGreaterThan(50);
});

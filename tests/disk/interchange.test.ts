/** Images go both ways between kwasi and e2fsprogs. */
import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { makeFileSystem, MemoryDevice } from "kwasi";
import { describe, expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { makeImage } from "#dist/host/node/image-file.js";
import {
  debugfs,
  e2fsprogs,
  e2fsTest,
  expectClean,
  findingsIn,
  formatted,
  imagePath,
  MEBIBYTE,
  mke2fs,
  mounted,
  pattern,
  readWhole,
} from "../support/disks";
import { hostDirectory } from "../support/machines";
import { errnoOf, ROOT } from "../support/process";
import { prepared, treeOf } from "../support/reference";

/** Both the host's shell and kwasi's can run it. */
const TREE = `mkdir -p tree/a/b/c tree/empty tree/many; cd tree
  : > nothing; echo small > a/small; seq 3000 > a/b/direct; seq 50000 > a/b/c/single; seq 800000 > double
  echo end | dd of=holes bs=1 seek=300000 2> /dev/null
  ln a/small linked; ln -s a/small short; ln -s $(printf '%059d' 0) longest-short; ln -s $(printf '%060d' 0) long
  for i in $(seq 400); do echo $i > many/a-fairly-long-name-$i; done
  echo x > "$(printf 'caf\\351 %0250d' 0)"; chmod 751 a; chmod 600 nothing`;

const FORMATS = [
  "-t ext2 -b 1024",
  "-t ext2 -b 2048",
  "-t ext2 -b 4096",
  "-t ext3 -b 1024",
  "-t ext3 -b 2048",
  "-t ext3 -b 4096",
  "-t ext3 -I 128 -O ^filetype,^sparse_super,^resize_inode",
  "-t ext2 -O none -r 0",
];

function treeIn(p, root) {
  return p.list(root).map((name) => {
    const path = Buffer.concat([Buffer.from(root), Buffer.from(`/${name}`, "latin1")]);
    const { mode } = p.lstat(path);
    const type = mode >> 12;
    const contents =
      type === 4 ? treeIn(p, path) : type === 10 ? p.readlink(path) : readWhole(p, path).toString("latin1");
    return [name, mode.toString(8), contents];
  });
}

/** Node cannot name a file that is not UTF-8, so the odd one gets a plain name on both sides. */
const RENAME = "mv tree/caf* tree/odd";

describe.each(FORMATS)("mke2fs %s", (options) => {
  e2fsTest("kwasi reads the tree that mke2fs -d put in, and can remove it", async () => {
    const source = prepared(TREE);
    const path = mke2fs(`${options} -d ${source}`, "24M");
    const { machine, p } = await mounted(path, { user: "root", identity: ROOT });
    expect(p.list("tree")).toContain(`caf\xe9 ${"0".repeat(250)}`);
    await machine.exec(RENAME);
    execFileSync("sh", ["-c", RENAME], { cwd: source });
    expect(treeIn(p, "tree")).toEqual(treeOf(`${source}/tree`));
    expect(p.stat("tree/linked")).toMatchObject({ ino: p.stat("tree/a/small").ino, nlink: 2 });
    expect(p.entries("tree").find(({ name }) => name === "a").type).toBe(4);
    expect(await machine.exec("rm -r tree")).toMatchObject({ exitCode: 0 });
    await machine.close();
    expectClean(path);
  });

  e2fsTest("debugfs reads the tree that kwasi put in", async () => {
    const path = mke2fs(options, "24M");
    const { machine } = await mounted(path, { user: "root" });
    expect(await machine.exec(`(${TREE}); ${RENAME}`)).toMatchObject({ exitCode: 0, stderr: "" });
    await machine.close();
    expectClean(path);
    const copy = hostDirectory();
    e2fsprogs("debugfs", ["-R", `rdump tree ${copy}`, path]);
    expect(treeOf(`${copy}/tree`)).toEqual(treeOf(`${prepared(`(${TREE}); ${RENAME}`)}/tree`));
  });
});

describe.each([1024, 2048, 4096])("with blocks of %i bytes", (blockSize) => {
  e2fsTest("a file reaches the third level of indirect blocks, and gives them all back", async () => {
    const path = mke2fs(`-t ext3 -b ${blockSize}`, "16M");
    const pointers = blockSize / 4;
    const borders = [12, 12 + pointers, 12 + pointers + pointers ** 2, 12 + pointers + 2 * pointers ** 2];
    const first = await mounted(path);
    const fd = first.p.create("f");
    for (const block of borders) first.p.pwrite(fd, "<>", block * blockSize - 1);
    await first.machine.close();
    expectClean(path);
    const image = readFileSync(path);
    for (const block of borders) {
      const [before, after] = debugfs(path, `bmap f ${block - 1}\nbmap f ${block}`)
        .split("\n")
        .map(Number);
      expect(String.fromCharCode(image[(before + 1) * blockSize - 1], image[after * blockSize])).toBe("<>");
    }

    for (const block of borders.toReversed()) {
      const { machine, p } = await mounted(path);
      const file = p.open("f", F.O_RDWR);
      p.ftruncate(file, block * blockSize);
      expect(p.pread(file, 9, block * blockSize - 2)).toBe("\0<");
      await machine.close();
      expectClean(path);
    }
    expect(debugfs(path, "stat f")).toMatch(new RegExp(`Blockcount: ${blockSize / 512}\\b`));
  });

  e2fsTest("a file can have the largest size, and no more", async () => {
    const path = mke2fs(`-t ext3 -b ${blockSize}`, "16M");
    const pointers = blockSize / 4;
    const largest = Math.min((12 + pointers + pointers ** 2 + pointers ** 3) * blockSize, 2 ** 41 - 2 ** 32);
    const { machine, p } = await mounted(path);
    const fd = p.create("f");
    expect(p.pwrite(fd, "abc", largest - 2)).toBe(2);
    expect([() => p.pwrite(fd, "c", largest), () => p.ftruncate(fd, largest + 1)].map(errnoOf)).toEqual([
      "EFBIG",
      "EFBIG",
    ]);
    await machine.close();
    expectClean(path);
    expect(debugfs(path, "stat f")).toContain(`Size: ${largest}`);
  });
});

e2fsTest("owners, device numbers and times to the nanosecond go both ways", async () => {
  const path = mke2fs("-t ext3");
  debugfs(
    path,
    "mknod theirs c 1 5\nmknod block b 259 3\nsif theirs uid 70000\nsif theirs mtime 20400101000000",
    { write: true },
  );
  debugfs(path, `sif theirs mtime_extra ${(123456789 << 2) | 1}\nsif theirs mode 020666`, { write: true });
  const { machine, p } = await mounted(path, { identity: ROOT });
  expect(p.stat("theirs")).toMatchObject({
    uid: 70000,
    rdev: 0x105,
    mtimeNs: BigInt(Date.UTC(2040, 0)) * 1000000n + 123456789n,
  });
  expect(p.stat("block").rdev).toBe((259 << 8) | 3);
  expect(p.read(p.open("theirs"), 3)).toBe("\0\0\0");

  p.call("mknodat", F.AT_FDCWD, "ours", 0o020640, (300 << 8) | 7);
  p.mkfifo("fifo");
  p.chown("ours", 80000, 90000);
  p.utimes("ours", -1_500_000_000n, BigInt(Date.UTC(2100, 0)) * 1000000n + 987654321n);
  await machine.close();
  expectClean(path);
  const report = debugfs(path, "stat ours\nstat fifo");
  expect(report).toMatch(
    /Type: character special\s+Mode: {2}0640[^]*User: 80000\s+Group: 90000[^]*Type: FIFO/,
  );
  expect(report).toContain("Device major/minor number: 300:07");
  expect(report).toContain(`:${(987654321 * 4 + 1).toString(16)} -- Fri Jan  1 00:00:00 2100`);
  expect(report).toContain(`:${(500000000 * 4).toString(16)} -- Wed Dec 31 23:59:58 1969`);
});

e2fsTest("a small inode keeps whole seconds, and stat says so at once", async () => {
  const { p } = await mounted(mke2fs("-t ext3 -I 128"));
  p.writeFile("f", "");
  p.utimes("f", 1_999_999_999n, 5_000_000_000_000_000_000n);
  expect(p.stat("f")).toMatchObject({ atimeNs: 1_000_000_000n, mtimeNs: (2n ** 31n - 1n) * 1_000_000_000n });
});

e2fsTest("a directory with a hash tree can be read and changed", async () => {
  const path = mke2fs(`-t ext3 -b 1024 -d ${prepared("mkdir d; cd d; seq 3000 | xargs touch")}`, "24M");
  e2fsprogs("e2fsck", ["-fyD", path]);
  expect(debugfs(path, "stat d")).toContain("Flags: 0x1000");
  for (const [script, count] of [
    ["rm d/1*", 1889],
    ["touch d/new; mv d/2 d/two; mkdir e; mv d e; mv e/d .", 1890],
  ]) {
    const { machine } = await mounted(path, { user: "root" });
    expect((await machine.exec(`${script}; ls d | wc -l`)).stdout).toBe(`${count}\n`);
    await machine.close();
    expectClean(path);
  }
});

e2fsTest("extended attributes stay with their file, and their block is freed with it", async () => {
  const path = mke2fs("-t ext3 -b 1024");
  const long = "v".repeat(500);
  const commands = [
    "write /dev/null kept",
    "write /dev/null gone",
    "symlink link kept",
    "ea_set kept user.small yes",
  ];
  debugfs(
    path,
    [...commands, ...["kept", "gone", "link"].map((name) => `ea_set ${name} user.long ${long}`)].join("\n"),
    { write: true },
  );
  const { machine } = await mounted(path, { user: "root" });
  expect((await machine.exec("echo more >> link; readlink link; rm gone link")).stdout).toBe("kept\n");
  await machine.close();
  expectClean(path);
  expect(debugfs(path, "ea_get kept user.small\nea_get kept user.long")).toMatch(
    new RegExp(`yes[^]*${long}`),
  );
});

e2fsTest("a log that debugfs wrote is replayed as e2fsck replays it", async () => {
  const source = hostDirectory({ f: pattern("f", 5 * 1024) });
  const path = mke2fs(`-t ext3 -b 1024 -d ${source}`);
  const [a, b, c, d] = debugfs(path, "blocks f").trim().split(" ");
  const magic = Buffer.from("c03b3998", "hex");
  writeFileSync(`${source}/first`, Buffer.concat([magic, pattern("first", 3 * 1024 - 4)]));
  writeFileSync(`${source}/second`, pattern("second", 1024));
  const transactions = [
    `-b ${a},${b},${c} ${source}/first`,
    `-r ${b}`,
    `-b ${c} ${source}/second`,
    `-c -b ${d} ${source}/second`,
  ];
  debugfs(
    path,
    ["journal_open", ...transactions.map((args) => `journal_write ${args}`), "journal_close"].join("\n"),
    { write: true },
  );

  const theirs = imagePath();
  writeFileSync(theirs, readFileSync(path));
  e2fsprogs("e2fsck", ["-fy", theirs]);
  const expected = debugfs(theirs, "cat f");
  expect(expected.slice(0, 4)).toBe(magic.toString("latin1"));
  for (const mode of ["ro", "rw"]) {
    const before = readFileSync(path);
    const { machine, p } = await mounted(path, { mode, identity: ROOT });
    expect(p.readFile("f")).toBe(expected);
    await machine.close();
    expect(readFileSync(path).equals(before)).toBe(mode === "ro");
  }
  expectClean(path);
  expect(debugfs(path, "cat f")).toBe(expected);
});

describe("mkfs", () => {
  const KIB = 1024;
  const sizes = [
    2 * MEBIBYTE,
    8 * MEBIBYTE + 5 * KIB,
    9 * MEBIBYTE + 777,
    63 * MEBIBYTE,
    64 * MEBIBYTE,
    129 * MEBIBYTE,
    2 ** 32 + 99 * MEBIBYTE,
  ];
  e2fsTest.each(sizes)("an image of %i bytes is sparse, journaled and clean", async (size) => {
    const path = imagePath();
    makeImage(path, size);
    expectClean(path);
    expect(statSync(path).blocks * 512).toBeLessThan(MEBIBYTE);
    expect(e2fsprogs("dumpe2fs", ["-h", path]).stdout).toMatch(
      /features: +has_journal filetype sparse_super large_file\n/,
    );
    const { machine } = await mounted(path);
    expect(await machine.exec("mkdir d && seq 50000 > d/f")).toMatchObject({ exitCode: 0 });
    await machine.close();
    expectClean(path);
  });

  e2fsTest("a new or just unmounted image is not in the future of an e2fsck whose clock lags", async () => {
    const path = imagePath();
    const findingsAt = (milliseconds) => {
      const env = { E2FSCK_TIME: String(Math.floor(milliseconds / 1000)) };
      return findingsIn(e2fsprogs("e2fsck", ["-fn", path], "", env).stdout);
    };
    const LAG_MS = 900;
    const start = Date.now();
    makeImage(path, 2 * MEBIBYTE);
    expect(findingsAt(Date.now() - LAG_MS)).toEqual([]);
    const { machine } = await mounted(path);
    await machine.fs.writeFile("f", "");
    await machine.close();
    expect(findingsAt(Date.now() - LAG_MS)).toEqual([]);
    expect(findingsAt(start - 3000)).toContain("Superblock last write time is in the future.");
  });

  e2fsTest("e2fsck can rebuild the superblock from a copy", () => {
    const path = imagePath();
    makeImage(path, 32 * MEBIBYTE);
    writeFileSync(path, readFileSync(path).fill(0, 1024, 3072));
    e2fsprogs("e2fsck", ["-fy", "-b", "24577", path]);
    expectClean(path);
  });

  test.each([510, MEBIBYTE + 1080])("a device with something else on it, at byte %i, is left alone", (at) => {
    const device = new MemoryDevice(4 * MEBIBYTE);
    device.bytes[at] = 0x55;
    expect(() => makeFileSystem(device)).toThrow("the device is not empty");
    expect(
      Buffer.alloc(device.size)
        .fill(0x55, at, at + 1)
        .equals(device.bytes),
    ).toBe(true);
  });

  test("a device that is too small, or that holds a file system, is refused", () => {
    expect(() => makeFileSystem(new MemoryDevice(MEBIBYTE))).toThrow(
      "from 2 MiB to 1 TiB, not 1048576 bytes",
    );
    expect(() => makeFileSystem(formatted())).toThrow("the device is not empty");
  });
});

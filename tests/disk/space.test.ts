/** Allocation, a full disk, and the buffer cache. */
import { describe, expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import {
  debugfs,
  e2fsTest,
  expectClean,
  FLUSH,
  formatted,
  MEBIBYTE,
  mke2fs,
  mounted,
  pattern,
  randomNumbers,
  readWhole,
  RecordingDevice,
  saved,
} from "../support/disks";
import { errnoOf } from "../support/process";

const freeSpace = async (machine) => (await machine.exec("stat -f -c '%f %d' .")).stdout;

describe("a full disk", () => {
  e2fsTest.each([700, 100_000])(
    "gives a short write of %i bytes and then ENOSPC, and stays consistent",
    async (size) => {
      const device = formatted();
      const { machine, p } = await mounted(device);
      const before = await freeSpace(machine);
      const fd = p.create("f");
      let written = 0;
      while (errnoOf(() => (written += p.write(fd, pattern("f", size, written)))) === "OK");
      expect(await freeSpace(machine)).toMatch(/^[01] /);
      errnoOf(() => p.writeFile("last", "x"));
      const attempts = [
        () => p.write(fd, "x".repeat(2000)),
        () => p.mkdir("d"),
        () => p.symlink("x".repeat(100), "link"),
        () => p.pwrite(fd, "x", 2 ** 33),
      ];
      expect(attempts.map(errnoOf)).toEqual(Array(4).fill("ENOSPC"));
      expect(readWhole(p, "f").equals(pattern("f", written))).toBe(true);
      await machine.close();
      expectClean(device);

      const again = await mounted(device);
      await again.machine.exec("rm f last");
      expect(await freeSpace(again.machine)).toBe(before);
    },
  );

  e2fsTest("has no room for a longer directory, and a rename that needs one changes nothing", async () => {
    const device = formatted();
    const { machine, p } = await mounted(device);
    p.mkdir("d");
    for (const letter of "abc") p.writeFile(`d/${letter.repeat(250)}`, "");
    p.writeFile("f", "contents");
    await machine.exec("cat /dev/zero > filler; echo > last");
    const name = `d/${"z".repeat(250)}`;
    expect([() => p.rename("f", name), () => p.link("f", name), () => p.create(name)].map(errnoOf)).toEqual(
      Array(3).fill("ENOSPC"),
    );
    expect([p.readFile("f"), p.stat("f").nlink]).toEqual(["contents", 1]);
    await machine.close();
    expectClean(device);
  });

  e2fsTest("runs out of inodes with ENOSPC", async () => {
    const path = mke2fs("-t ext3 -N 32");
    const { machine, p } = await mounted(path);
    let count = 0;
    while (errnoOf(() => p.writeFile(`f${count}`, "")) === "OK") count++;
    expect([count, errnoOf(() => p.mkdir("d"))]).toEqual([32 - 11, "ENOSPC"]);
    await machine.close();
    expectClean(path);
  });

  test("can use at once what has just been freed", async () => {
    const { machine } = await mounted(formatted());
    const script =
      "for i in 1 2 3; do cat /dev/zero > f 2> /dev/null; stat -c %s f; sync; rm f; done | uniq -c";
    expect((await machine.exec(script)).stdout).toMatch(/^ +3 2\d{6}\n$/);
  });

  test("gets an unlinked file's space back at its last close", async () => {
    const { machine, p } = await mounted(formatted());
    const before = await freeSpace(machine);
    const fd = p.create("f");
    p.write(fd, Buffer.alloc(50_000));
    p.unlink("f");
    expect(await freeSpace(machine)).not.toBe(before);
    p.close(fd);
    expect(await freeSpace(machine)).toBe(before);
  });
});

e2fsTest("two files that grow side by side are laid out in runs of 64 KiB", async () => {
  const device = formatted(64 * MEBIBYTE);
  const { machine, p } = await mounted(device);
  const blocks = 12 + 5 * 16;
  const files = ["a", "b"].map((name) => [name, p.create(name)]);
  for (let i = 0; i < blocks; i++) for (const [name, fd] of files) p.write(fd, pattern(name, 4096, i * 4096));
  await machine.close();
  const path = saved(device);
  expectClean(path);
  for (const [name] of files) {
    expect(debugfs(path, `stat ${name}`).match(/\(\d+(-\d+)?\):/g).length).toBeLessThanOrEqual(6);
    expect(debugfs(path, `cat ${name}`)).toBe(pattern(name, blocks * 4096).toString("latin1"));
  }
});

e2fsTest("reads and writes of every size agree, through the cache and past it", async () => {
  const device = formatted(16 * MEBIBYTE);
  const { machine, p } = await mounted(device);
  const random = randomNumbers(5);
  const model = Buffer.alloc(6 * MEBIBYTE);
  let size = 0;
  const fd = p.create("f");
  for (let step = 0; step < 1500; step++) {
    const offset = random(2) ? 1024 * random(5000) : random(5000 * 1024);
    const length = 1 + random(random(2) ? 3000 : 150_000);
    if (step % 100 === 99) {
      p.ftruncate(fd, (size = offset));
      model.fill(0, size);
    } else if (random(2)) {
      const bytes = pattern(`${step}`, length);
      p.pwrite(fd, bytes, offset);
      bytes.copy(model, offset);
      size = Math.max(size, offset + length);
    } else {
      expect(
        p.pread(fd, length, offset) === model.toString("latin1", offset, Math.min(size, offset + length)),
      ).toBe(true);
    }
  }
  await machine.close();
  expectClean(device);
  expect(readWhole((await mounted(device)).p, "f").equals(model.subarray(0, size))).toBe(true);
});

describe("the buffer cache", () => {
  async function recorded(size) {
    const device = new RecordingDevice(formatted(size).bytes);
    return { device, ...(await mounted(device)) };
  }

  test("delays small writes, and then writes them in clusters", async () => {
    const { device, p } = await recorded();
    const fd = p.create("f");
    for (let i = 0; i < 2000; i++) p.write(fd, "x".repeat(100));
    expect(device.log).toEqual([]);
    p.call("fsync", fd);
    expect(device.log).toContain(FLUSH);
    expect(device.log.length).toBeLessThan(25);
  });

  test("reads ahead of a sequential reader only, and reads no block twice", async () => {
    const { device, machine } = await recorded();
    await machine.fs.writeFile("f", pattern("f", 200_000));
    await machine.close();
    const { p } = await mounted(device);
    const fd = p.open("f");
    device.reads = [];
    p.pread(fd, 10, 5000);
    expect(device.reads).toEqual([1024]);
    for (let pass = 0; pass < 2; pass++) for (p.lseek(fd, 0); p.read(fd, 500) !== "";);
    expect(device.reads.length).toBeLessThan(10);
    expect(device.reads.reduce((sum, length) => sum + length)).toBe((Math.ceil(200_000 / 1024) + 1) * 1024);
  });

  test("does not read ahead under F_RDAHEAD 0", async () => {
    const { device, machine } = await recorded();
    await machine.fs.writeFile("f", pattern("f", 10_000));
    await machine.close();
    const { p } = await mounted(device);
    const fd = p.open("f");
    p.fcntl(fd, F.F_RDAHEAD, 0);
    device.reads = [];
    while (p.read(fd, 500) !== "");
    expect(device.reads).toEqual(Array(10).fill(1024));
  });

  test("keeps the kernel's memory bounded, however much passes through it", async () => {
    const { machine, p } = await mounted(formatted(128 * MEBIBYTE));
    const fd = p.create("f");
    const block = pattern("f", 4096);
    const kernelSizeAfter = (mebibytes) => {
      for (let i = 0; i < mebibytes * 256; i++) p.write(fd, block);
      return machine.scheduler.kernel.memory.bytes.length;
    };
    expect(kernelSizeAfter(20)).toBe(kernelSizeAfter(80));
  });

  test("O_SYNC flushes each write", async () => {
    const { device, p } = await recorded();
    p.write(p.open("f", F.O_WRONLY | F.O_CREAT | F.O_SYNC), "safe");
    const { p: after } = await mounted(new RecordingDevice(device.bytes.slice()));
    expect([device.log.includes(FLUSH), after.readFile("f")]).toEqual([true, "safe"]);
  });

  test("O_SYNC flushes a write that a full disk cuts short", async () => {
    const { device, p } = await recorded();
    const count = p.write(p.open("f", F.O_WRONLY | F.O_CREAT | F.O_SYNC), Buffer.alloc(4 * MEBIBYTE));
    const { p: after } = await mounted(new RecordingDevice(device.bytes.slice()));
    expect([count < 4 * MEBIBYTE, after.stat("f").size]).toEqual([true, count]);
  });

  test("under O_SYNC, a write fails if its flush does", async () => {
    const { device, machine, p } = await recorded();
    const fd = p.open("f", F.O_WRONLY | F.O_CREAT | F.O_SYNC);
    device.flush = () => {
      throw new Error("unplugged");
    };
    expect([errnoOf(() => p.write(fd, "lost")), p.lseek(fd, 0, F.SEEK_CUR)]).toEqual(["EIO", 0]);
    await expect(machine.close()).rejects.toThrow("unplugged");
  });

  test("a change is committed after a second, with no sync", async () => {
    const { device, p } = await recorded();
    p.writeFile("f", "soon");
    await expect.poll(() => device.log.length, { timeout: 30_000 }).toBeGreaterThan(0);
    expect((await mounted(new RecordingDevice(device.bytes.slice()))).p.readFile("f")).toBe("soon");
  });
});

e2fsTest("a lookup in a directory of 20,000 names reads one of its blocks", async () => {
  const path = mke2fs("-t ext3 -b 1024 -N 21000", "16M");
  const { machine, p } = await mounted(path);
  for (let i = 0; i < 20_000; i++) p.close(p.create(`name-${i}`));
  for (let i = 0; i < 20_000; i += 2) p.unlink(`name-${i}`);
  const size = p.stat(".").size;
  for (let i = 0; i < 9000; i++) p.close(p.create(`new-${i}`));
  expect([p.stat(".").size, p.list(".").length]).toEqual([size, 19_001]);

  const events = [];
  machine.trace((event) => void events.push(event.name), { layers: ["vnode"], host: true });
  await machine.fs.stat("name-777");
  expect(events.filter((name) => name === "blkatoff")).toHaveLength(1);
  await machine.close();
  expectClean(path);
});

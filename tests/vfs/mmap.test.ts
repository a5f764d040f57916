import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { MAP_PRIVATE, MAP_SHARED, MS_ASYNC, MS_SYNC, PROT_READ, PROT_WRITE } from "#dist/abi/mman.js";
import { FLUSH, formatted, mounted, RecordingDevice } from "../support/disks";
import { onEveryFileSystem } from "../support/file-systems";
import { bootForTest } from "../support/machines";
import { Memory } from "../support/memory";
import { errnoOf, TestProcess } from "../support/process";
import { record } from "../support/trace";

const PAGE = 4096;
const READ_WRITE = PROT_READ | PROT_WRITE;

function openWith(p, text) {
  p.writeFile("f", text);
  return p.open("f", F.O_RDWR);
}

onEveryFileSystem(() => {
  test("a mapping has the file's bytes from its offset, and zeros past the end", ({ p }) => {
    const memory = new Memory(p).put(0, "?".repeat(20));
    memory.mmap(0, 10, PROT_READ, MAP_PRIVATE, openWith(p, "-".repeat(PAGE) + "abcdef"), PAGE);
    expect(memory.text(0, 11)).toBe("abcdef\0\0\0\0?");
  });

  test.for(["msync", "munmap", "exit"])(
    "%s writes a shared mapping back, although its descriptor is closed",
    (how, { p, spawn }) => {
      const fd = openWith(p, "hello world");
      const memory = new Memory(p).mmap(0, PAGE, READ_WRITE, MAP_SHARED, fd);
      p.close(fd);
      memory.put(6, "there, and past the end");
      if (how === "exit") memory.exit();
      else memory[how](0, PAGE);
      expect(spawn().readFile("f")).toBe("hello there");
    },
  );

  test("a private mapping's changes stay in the process", ({ p }) => {
    p.writeFile("f", "hello");
    new Memory(p).mmap(0, 5, READ_WRITE, MAP_PRIVATE, p.open("f")).put(0, "J").msync(0, 5).munmap(0, 5);
    expect(p.readFile("f")).toBe("hello");
  });

  test("msync keeps what others have written, and brings it in", ({ p }) => {
    const fd = openWith(p, "aaaaaa");
    const memory = new Memory(p).mmap(0, 6, READ_WRITE, MAP_SHARED, fd);
    memory.put(0, "M").put(4, "M");
    p.pwrite(fd, "W", 2);
    memory.msync(0, 6, MS_ASYNC);
    expect([p.readFile("f"), memory.text(0, 6)]).toEqual(["MaWaMa", "MaWaMa"]);
  });

  test("munmap of the middle of a mapping leaves both ends mapped", ({ p }) => {
    const memory = new Memory(p).mmap(0, 3 * PAGE, READ_WRITE, MAP_SHARED, openWith(p, "-".repeat(3 * PAGE)));
    memory.put(PAGE, "1").munmap(PAGE, PAGE);
    memory
      .put(0, "2")
      .put(PAGE + 1, "x")
      .put(2 * PAGE, "3")
      .munmap(0, 3 * PAGE);
    expect([0, PAGE, PAGE + 1, 2 * PAGE].map((offset) => p.readFile("f")[offset])).toEqual([
      "2",
      "1",
      "-",
      "3",
    ]);
  });

  test("a child inherits a shared mapping, and its parent's exit does not undo its changes", ({
    p,
    spawn,
  }) => {
    const memory = new Memory(p).mmap(0, 3, READ_WRITE, MAP_SHARED, openWith(p, "---")).put(0, "pp");
    memory.fork().put(1, "cc").exit();
    memory.exit();
    expect(spawn().readFile("f")).toBe("pcc");
  });

  test("mmap checks its descriptor and its arguments", ({ p }) => {
    const fd = openWith(p, "text");
    const memory = new Memory(p);
    const attempts = {
      EBADF: [[0, 4, PROT_READ, MAP_SHARED, 99]],
      EINVAL: [
        [0, 0, PROT_READ, MAP_SHARED, fd],
        [0, 4, PROT_READ, 0, fd],
        [0, 4, PROT_READ, MAP_SHARED, fd, 100],
      ],
      EFAULT: [[2 ** 30, 4, PROT_READ, MAP_SHARED, fd]],
      EACCES: [
        [0, 4, READ_WRITE, MAP_SHARED, p.open("f")],
        [0, 4, PROT_READ, MAP_PRIVATE, p.open("f", F.O_WRONLY)],
      ],
      ENODEV: [p.open("."), p.pipe()[0], p.open("/dev/null")].map((other) => [
        0,
        4,
        PROT_READ,
        MAP_PRIVATE,
        other,
      ]),
    };
    for (const [errno, cases] of Object.entries(attempts))
      for (const args of cases) expect([args, errnoOf(() => memory.mmap(...args))]).toEqual([args, errno]);
  });
});

test("changes that are scattered over a page are written back together", async () => {
  const machine = await bootForTest();
  const p = new TestProcess(machine);
  p.chdir("/tmp");
  const memory = new Memory(p).mmap(0, 2 * PAGE, READ_WRITE, MAP_SHARED, openWith(p, "--".repeat(PAGE)));
  const events = record(machine, { layers: ["vnode"] });
  memory.put(0, "x-".repeat(PAGE)).munmap(0, 2 * PAGE);
  expect(await machine.fs.readFile("/tmp/f", "utf8")).toBe("x-".repeat(PAGE));
  expect(events.filter(({ name }) => name === "putpages").length).toBe(2);
});

test("MS_SYNC reaches the device, and MS_ASYNC does not wait for it", async () => {
  const device = new RecordingDevice(formatted().bytes);
  const { p } = await mounted(device);
  const memory = new Memory(p).mmap(0, 4, READ_WRITE, MAP_SHARED, openWith(p, "text"));
  memory.put(0, "n").msync(0, 4, MS_ASYNC);
  expect(device.log).toEqual([]);
  memory.msync(0, 4, MS_SYNC);
  expect(device.log).toContain(FLUSH);
});

test("a shared mapping that can be written is charged to the machine's memory", async () => {
  const machine = await bootForTest({ limits: { memoryBytes: 1 << 20 } });
  const p = new TestProcess(machine);
  p.chdir("/tmp");
  const fd = openWith(p, "text");
  const memory = new Memory(p, 2 << 20);
  expect(
    [READ_WRITE, PROT_READ].map((protection) =>
      errnoOf(() => memory.mmap(0, 2 << 20, protection, MAP_SHARED, fd)),
    ),
  ).toEqual(["ENOMEM", "OK"]);
});

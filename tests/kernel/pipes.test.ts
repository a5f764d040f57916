import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { FIONREAD } from "#dist/abi/ioctl.js";
import { Signal } from "#dist/abi/signal.js";
import { TMPFS, useFileSystem } from "../support/file-systems";
import { isPending } from "../support/machines";
import { errnoOf } from "../support/process";

useFileSystem(TMPFS);

function openFifo(p) {
  p.mkfifo("fifo");
  const reader = p.open("fifo", F.O_RDONLY | F.O_NONBLOCK);
  p.fcntl(reader, F.F_SETFL, 0);
  return [reader, p.open("fifo", F.O_WRONLY)];
}

describe.each([
  ["a pipe", (p) => p.pipe()],
  ["a FIFO", openFifo],
])("%s", (_, connect) => {
  test("holds 64 KiB, and then gives EAGAIN to a writer that will not wait", ({ p }) => {
    const [reader, writer] = connect(p);
    p.fcntl(writer, F.F_SETFL, F.O_NONBLOCK);
    expect(p.write(writer, "x".repeat(70_000))).toBe(65536);
    expect(errnoOf(() => p.write(writer, "x"))).toBe("EAGAIN");
    expect(p.number("ioctl", reader, FIONREAD)).toBe(65536);
  });

  test("makes a large write wait, and delivers it whole and in order", async ({ p, spawn }) => {
    const [reader, writer] = connect(p);
    const child = spawn();
    p.share(writer, child);
    const text = Array.from({ length: 40_000 }, (_, i) => i).join();
    const writing = child.eventually(() =>
      child.number("writev", writer, [text.slice(0, 100_001), text.slice(100_001)]),
    );
    expect(await isPending(writing)).toBe(true);
    let received = "";
    while (received.length < text.length) received += await p.eventually(() => p.read(reader, 10_007));
    expect(await writing).toBe(text.length);
    expect(received).toBe(text);
  });

  test("never splits a write of up to PIPE_BUF bytes", ({ p }) => {
    const [reader, writer] = connect(p);
    p.fcntl(writer, F.F_SETFL, F.O_NONBLOCK);
    p.write(writer, "x".repeat(65536 - 4095));
    expect(errnoOf(() => p.write(writer, "y".repeat(4096)))).toBe("EAGAIN");
    p.read(reader, 1);
    expect(p.write(writer, "y".repeat(4096))).toBe(4096);
  });

  test("makes a reader wait, and gives 0 once the last writer has gone", async ({ p, spawn }) => {
    const [reader, writer] = connect(p);
    const child = spawn();
    p.share(reader, child);
    const first = child.eventually(() => child.read(reader));
    expect(await isPending(first)).toBe(true);
    p.write(writer, "late");
    expect(await first).toBe("late");
    const second = child.eventually(() => child.read(reader));
    p.close(writer);
    expect(await second).toBe("");
  });

  test("kills a writer with SIGPIPE once the last reader has gone", ({ p }) => {
    const [reader, writer] = connect(p);
    p.close(reader);
    errnoOf(() => p.write(writer, "x"));
    expect(p.process.status.signal).toBe(Signal.SIGPIPE);
  });

  test("cannot seek", ({ p }) => {
    const [reader, writer] = connect(p);
    const attempts = [
      () => p.lseek(reader, 0, F.SEEK_CUR),
      () => p.pread(reader, 1, 0),
      () => p.pwrite(writer, "x", 0),
    ];
    expect(attempts.map(errnoOf)).toEqual(["ESPIPE", "ESPIPE", "ESPIPE"]);
  });

  test("has real times", async ({ p }) => {
    const [reader, writer] = connect(p);
    const made = p.fstat(reader);
    expect(made.mode >> 12).toBe(1);
    expect(Math.abs(Number(made.mtimeNs) / 1e6 - Date.now())).toBeLessThan(60_000);
    await sleep(2);
    p.write(writer, "x");
    expect(p.fstat(reader).mtimeNs).toBeGreaterThan(made.mtimeNs);
  });
});

describe("opening a FIFO", () => {
  test.for([
    [F.O_RDONLY, F.O_WRONLY],
    [F.O_WRONLY, F.O_RDONLY],
  ])("waits for the other end (%i, then %i)", async ([first, second], { p, spawn }) => {
    p.mkfifo("fifo");
    const opening = p.eventually(() => p.open("fifo", first));
    expect(await isPending(opening)).toBe(true);
    spawn().open("fifo", second);
    expect(await opening).toBe(0);
  });

  test("succeeds even if the writer has come and gone", async ({ p, spawn }) => {
    p.mkfifo("fifo");
    const opening = p.eventually(() => p.open("fifo"));
    spawn().writeFile("fifo", "note");
    expect(p.read(await opening)).toBe("note");
  });

  test("without waiting is ENXIO for a writer that has no reader", async ({ p, spawn }) => {
    p.mkfifo("fifo");
    const reader = spawn();
    const opening = reader.eventually(() => reader.open("fifo"));
    reader.exit();
    await expect(opening).rejects.toThrow("ECANCELED");
    expect(errnoOf(() => p.open("fifo", F.O_WRONLY | F.O_NONBLOCK))).toBe("ENXIO");
  });
});

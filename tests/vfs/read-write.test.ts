import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { onEveryFileSystem } from "../support/file-systems";
import { errnoOf, Pointer } from "../support/process";

const FAR = 0x7fff0000;
const LARGEST_FILE = 2n ** 53n - 1n;

onEveryFileSystem(({ native, inMemory, name }) => {
  test("a closed descriptor, or the wrong direction, is EBADF", ({ p }) => {
    p.writeFile("f", "abc");
    const [reader, writer] = [p.open("f", F.O_RDONLY), p.open("f", F.O_WRONLY)];
    expect(errnoOf(() => p.write(reader, "x"))).toBe("EBADF");
    expect(errnoOf(() => p.read(writer))).toBe("EBADF");
    p.close(reader);
    for (const fd of [reader, -1, 99999]) {
      expect([() => p.read(fd), () => p.write(fd, "x"), () => p.close(fd)].map(errnoOf)).toEqual([
        "EBADF",
        "EBADF",
        "EBADF",
      ]);
    }
  });

  test("a buffer, an iovec or a result outside memory is EFAULT, and has no effect", ({ p }) => {
    const fd = p.create("f");
    const iovecs = new Pointer(16);
    iovecs.data.set(new Uint8Array(Uint32Array.of(0, 4, FAR, 1).buffer));
    for (const name of ["read", "write"]) {
      expect(errnoOf(() => p.number(name, fd, FAR, 1))).toBe("EFAULT");
      expect(errnoOf(() => p.number(name, fd, -1, 2))).toBe("EFAULT");
      expect(errnoOf(() => p.number(name, fd, 0, -1))).toBe("EFAULT");
      expect(errnoOf(() => p.call(name, fd, Buffer.from("abc"), FAR))).toBe("EFAULT");
    }
    for (const name of ["readv", "writev", "fd_read", "fd_write"]) {
      expect(errnoOf(() => p.number(name, fd, FAR, 1))).toBe("EFAULT");
      expect(errnoOf(() => p.number(name, fd, iovecs, 2))).toBe("EFAULT");
    }
    expect(p.fstat(fd).size).toBe(0);
  });

  test("a read returns 0 only at the end of the file", ({ p }) => {
    p.writeFile("f", "abcde");
    const fd = p.open("f");
    expect([p.read(fd, 3), p.read(fd, 3), p.read(fd, 3), p.pread(fd, 3, 1000)]).toEqual([
      "abc",
      "de",
      "",
      "",
    ]);
  });

  test("writev passes over an empty iovec, and no iovecs write nothing", ({ p }) => {
    const fd = p.create("f");
    expect(p.number("writev", fd, ["", "hello", "world"])).toBe(10);
    expect(p.number("fd_write", fd, [])).toBe(0);
    expect(p.readFile("f")).toBe("helloworld");
  });

  test("readv fills its buffers in order", ({ p }) => {
    p.writeFile("f", "helloworld");
    const buffers = [Buffer.alloc(3), Buffer.alloc(0), Buffer.alloc(20, "-")];
    expect(p.number("readv", p.open("f"), buffers)).toBe(10);
    expect(buffers.map(String)).toEqual(["hel", "", "loworld-------------"]);
  });

  test("more than IOV_MAX iovecs is EINVAL", ({ p }) => {
    const fd = p.create("f");
    expect(p.number("writev", fd, Array(1024).fill("x"))).toBe(1024);
    expect(errnoOf(() => p.number("writev", fd, Array(1025).fill("x")))).toBe("EINVAL");
  });

  test("an appending descriptor writes at the end, wherever it has sought", ({ p }) => {
    const b = p.create("f");
    const a = p.open("f", F.O_WRONLY | F.O_APPEND);
    p.write(b, "abc");
    p.write(a, "d");
    p.lseek(a, 0);
    p.write(a, "e");
    expect(p.readFile("f")).toBe("abcde");
    expect(p.lseek(a, 0, F.SEEK_CUR)).toBe(5);
  });

  test("pread and pwrite leave the offset alone", ({ p }) => {
    const fd = p.create("f");
    p.write(fd, "abcdef");
    p.lseek(fd, 2);
    p.pwrite(fd, "XY", 3);
    expect(p.pread(fd, 4, 1)).toBe("bcXY");
    expect(p.read(fd)).toBe("cXYf");
    expect(errnoOf(() => p.pread(fd, 1, -1))).toBe("EINVAL");
  });

  test("an unlinked file stays readable and writable until its last close", ({ machine, p }) => {
    const before = machine.usage().DiskBytes;
    const fd = p.create("f");
    const copy = p.dup(fd);
    p.write(fd, "x".repeat(50000));
    p.unlink("f");
    p.close(fd);
    p.pwrite(copy, "still", 0);
    expect(p.pread(copy, 6, 0)).toBe("stillx");
    expect(p.fstat(copy)).toMatchObject({ nlink: 0, size: 50000 });
    if (inMemory) expect(machine.usage().DiskBytes).toBeGreaterThan(before + 50000);
    p.close(copy);
    expect(machine.usage().DiskBytes).toBe(before);
  });

  test("a write at 2³² + 5 lands there, and the hole costs nothing", ({ p }) => {
    const fd = p.create("f");
    expect(p.lseek(fd, 2 ** 32 + 5)).toBe(2 ** 32 + 5);
    p.write(fd, "far");
    expect(p.fstat(fd).size).toBe(2 ** 32 + 8);
    expect(p.pread(fd, 10, 2 ** 32 + 3)).toBe("\0\0far");
    expect(p.pread(fd, 3, 5)).toBe("\0\0\0");
    expect(p.fstat(fd).blocks * 512).toBeLessThanOrEqual(16384);
  });

  test("a negative or overflowing seek is EINVAL, and moves nothing", ({ p }) => {
    const fd = p.create("f");
    p.write(fd, "abc");
    const seeks = [
      [-1, F.SEEK_SET],
      [-4, F.SEEK_CUR],
      [-4, F.SEEK_END],
      [2n ** 63n - 1n, F.SEEK_CUR],
      [0, 7],
    ];
    for (const [offset, whence] of seeks) expect(errnoOf(() => p.lseek(fd, offset, whence))).toBe("EINVAL");
    expect(p.lseek(fd, 0, F.SEEK_CUR)).toBe(3);
    expect(p.lseek(fd, -1, F.SEEK_END)).toBe(2);
  });

  test("writing or truncating past the largest size is EFBIG", ({ p }) => {
    const fd = p.create("f");
    expect(errnoOf(() => p.pwrite(fd, "x", LARGEST_FILE))).toBe("EFBIG");
    expect(errnoOf(() => p.pwrite(fd, "x", 2n ** 63n - 1n))).toBe("EFBIG");
    expect(errnoOf(() => p.ftruncate(fd, LARGEST_FILE + 1n))).toBe("EFBIG");
    expect(p.pread(fd, 1, 2n ** 63n - 1n)).toBe("");
    if (inMemory) expect(p.pwrite(fd, "abc", LARGEST_FILE - 2n)).toBe(2);
  });

  test("what truncation cuts off does not come back", ({ p }) => {
    const fd = p.create("f");
    p.write(fd, "x".repeat(40000));
    p.ftruncate(fd, 2);
    p.ftruncate(fd, 40000);
    expect(p.readFile("f")).toBe("xx" + "\0".repeat(39998));
    expect(errnoOf(() => p.ftruncate(p.open("f"), 0))).toBe("EINVAL");
  });

  test("dup shares the offset and the status flags, and a second open does not", ({ p, spawn }) => {
    p.writeFile("f", "abcdef");
    const fd = p.open("f");
    const [copy, other, child] = [p.dup(fd), p.open("f"), spawn()];
    p.share(fd, child);
    expect([p.read(fd, 2), p.read(copy, 2), child.read(fd, 2), p.read(other, 2)]).toEqual([
      "ab",
      "cd",
      "ef",
      "ab",
    ]);
    p.fcntl(fd, F.F_SETFL, F.O_NONBLOCK);
    expect([p.fcntl(copy, F.F_GETFL), p.fcntl(other, F.F_GETFL)]).toEqual([
      F.O_RDONLY | F.O_NONBLOCK,
      F.O_RDONLY,
    ]);
  });

  test("F_SETFL keeps O_APPEND and O_NONBLOCK on every type of file", ({ p }) => {
    if (native) p.mkfifo("fifo");
    const fds = [p.create("f"), p.open("."), p.open("/dev/null", F.O_RDWR), ...p.pipe()];
    for (const fd of native ? [...fds, p.open("fifo", F.O_RDWR)] : fds) {
      const access = p.fcntl(fd, F.F_GETFL);
      p.fcntl(fd, F.F_SETFL, F.O_APPEND | F.O_NONBLOCK | F.O_RDWR);
      expect(p.fcntl(fd, F.F_GETFL)).toBe(access | F.O_APPEND | F.O_NONBLOCK);
      p.fcntl(fd, F.F_SETFL, 0);
      expect(p.fcntl(fd, F.F_GETFL)).toBe(access);
    }
  });

  test("a regular file is always ready", ({ p }) => {
    p.writeFile("f", "abc");
    const fd = p.open("f", F.O_RDWR);
    expect(p.poll([{ read: fd }, { write: fd }])).toMatchObject([{ index: 0, bytes: 3 }, { index: 1 }]);
    p.read(fd);
    expect(p.poll([{ read: fd }])).toMatchObject([{ error: "OK", bytes: 0 }]);
  });

  test("fstatfs and fpathconf describe the file system", ({ p }) => {
    const fd = p.open(".");
    const record = new Pointer(64);
    p.call("fstatfs", fd, record);
    expect(record.data.toString("latin1", 24, 40).replace(/\0+$/, "")).toBe(name.split(" ")[0]);
    expect(record.data.readBigInt64LE(8)).toBeGreaterThan(0n);
    expect(record.data.readBigInt64LE(0)).toBeGreaterThan(record.data.readBigInt64LE(8));
    expect(p.number("fpathconf", fd, 4)).toBe(255);
    expect(errnoOf(() => p.number("fpathconf", fd, 999))).toBe("EINVAL");
  });
});

import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { TMPFS, useFileSystem } from "../support/file-systems";
import { errnoOf, ROOT } from "../support/process";

useFileSystem(TMPFS);

test("a new descriptor is the lowest free one", ({ p }) => {
  expect([p.open("."), p.open("."), p.open(".")]).toEqual([0, 1, 2]);
  p.close(1);
  expect([p.fcntl(0, F.F_DUPFD, 10), p.pipe(), p.dup(0)]).toEqual([10, [1, 3], 4]);
});

test("dup3 closes what it replaces, and close-on-exec belongs to the descriptor", ({ p }) => {
  const [reader, writer] = p.pipe(F.O_CLOEXEC);
  p.call("dup3", reader, writer, 0);
  expect(p.read(reader)).toBe("");
  expect([p.fcntl(reader, F.F_GETFD), p.fcntl(writer, F.F_GETFD)]).toEqual([F.FD_CLOEXEC, 0]);
  expect([() => p.call("dup3", 9, 0, 0), () => p.call("dup3", 0, 1024, 0)].map(errnoOf)).toEqual([
    "EBADF",
    "EBADF",
  ]);
});

test("a process at its limit gets EMFILE, and creates nothing", ({ p }) => {
  for (let i = 0; i < 1023; i++) p.open(".");
  expect(errnoOf(() => p.pipe())).toBe("EMFILE");
  p.open(".");
  expect([() => p.create("f"), () => p.dup(0), () => p.stat("f")].map(errnoOf)).toEqual([
    "EMFILE",
    "EMFILE",
    "ENOENT",
  ]);
});

test("the socket calls tell a bad descriptor from one that is no socket", ({ p }) => {
  const fd = p.open(".");
  for (const name of ["sock_accept", "sock_recv", "sock_send", "sock_shutdown"]) {
    expect([fd, 99].map((candidate) => errnoOf(() => p.call(name, candidate, 0, 0, 0, 0, 0)))).toEqual([
      "ENOTSOCK",
      "EBADF",
    ]);
  }
});

test("null, zero, full and random behave as their names say", ({ p }) => {
  const [empty, zero, full, random] = ["null", "zero", "full", "urandom"].map((name) =>
    p.open(`/dev/${name}`, F.O_RDWR),
  );
  expect([p.read(empty), p.write(empty, "abc"), p.read(zero, 40_000), p.read(full, 2)]).toEqual([
    "",
    3,
    "\0".repeat(40_000),
    "\0\0",
  ]);
  expect(errnoOf(() => p.write(full, "x"))).toBe("ENOSPC");
  expect(new Set(p.read(random, 100_000)).size).toBe(256);
});

test("/dev/fd shows the caller's descriptors, and opening one duplicates it", ({ p }) => {
  p.writeFile("f", "abcdef");
  const fd = p.open("f");
  expect([p.read(p.open("/dev/fd/0"), 2), p.read(p.open("/dev/stdin"), 2), p.read(fd, 2)]).toEqual([
    "ab",
    "cd",
    "ef",
  ]);
  expect(p.list("/dev/fd")).toEqual(["0", "1", "2", "3"]);
  expect([() => p.open("/dev/fd/0", F.O_WRONLY), () => p.open("/dev/fd/9")].map(errnoOf)).toEqual([
    "EACCES",
    "ENOENT",
  ]);
});

test("only root makes a device node, and not even root changes /dev", ({ p, spawn }) => {
  const root = spawn(ROOT);
  const { rdev } = p.stat("/dev/zero");
  const mknod = (process, name, device) =>
    errnoOf(() => process.call("mknodat", F.AT_FDCWD, name, 0o020666, device));
  expect([mknod(p, "zero", rdev), mknod(root, "zero", rdev), mknod(root, "unknown", 9999)]).toEqual([
    "EPERM",
    "OK",
    "OK",
  ]);
  expect([p.read(p.open("zero"), 1), errnoOf(() => p.open("unknown"))]).toEqual(["\0", "ENXIO"]);
  expect([() => root.unlink("/dev/null"), () => root.mkdir("/dev/new")].map(errnoOf)).toEqual([
    "EPERM",
    "EPERM",
  ]);
});

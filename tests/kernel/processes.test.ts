import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { Resource, WNOHANG } from "#dist/abi/process.js";
import { Disposition, Signal } from "#dist/abi/signal.js";
import { TMPFS, useFileSystem, WORK } from "../support/file-systems";
import { bootForTest, hostDirectory, isPending } from "../support/machines";
import { errnoOf, Pointer, ROOT, STRANGER } from "../support/process";

useFileSystem(TMPFS);

test("a child shares its parent's open files, and copies the rest", ({ p }) => {
  p.writeFile("f", "abcdef");
  const fd = p.open("f");
  p.umask(0o077);
  const child = p.fork();
  expect([child.read(fd, 2), p.read(fd, 2), child.umask(0), child.getcwd()]).toEqual([
    "ab",
    "cd",
    0o077,
    WORK,
  ]);
  child.close(fd);
  child.chdir("/");
  expect([p.read(fd), p.getcwd(), p.umask(0), child.ids.parent]).toEqual(["ef", WORK, 0o077, p.pid]);
});

test("a child does not inherit record locks", ({ p }) => {
  const fd = p.create("f");
  p.lock(fd, F.F_SETLK, F.F_WRLCK);
  expect(errnoOf(() => p.fork().lock(fd, F.F_SETLK, F.F_WRLCK))).toBe("EAGAIN");
});

test("a child that has ended is a zombie until it is waited for", ({ p }) => {
  const child = p.fork();
  expect(p.waitpid(-1, WNOHANG).pid).toBe(0);
  child.finish(256 + 7);
  expect(p.statusOf(child.pid, "State")).toBe("Z (zombie)");
  expect(p.waitpid()).toEqual({ pid: child.pid, status: 7 << 8 });
  expect([() => p.waitpid(), () => p.kill(child.pid, 0)].map(errnoOf)).toEqual(["ECHILD", "ESRCH"]);
});

test("waitpid sleeps for the child or the group that it names", async ({ p }) => {
  const [first, second] = [p.fork(), p.fork()];
  p.call("setpgid", second.pid, 0);
  const waiting = p.eventually(() => p.waitpid(-second.pid));
  first.finish(0);
  expect(await isPending(waiting)).toBe(true);
  second.process.signal(Signal.SIGTERM);
  expect(await waiting).toEqual({ pid: second.pid, status: Signal.SIGTERM });
  expect(p.waitpid(0).pid).toBe(first.pid);
});

test("an orphan has parent 1, and leaves no zombie", ({ p }) => {
  const child = p.fork();
  const [living, dead] = [child.fork(), child.fork()];
  dead.finish(0);
  child.finish(0);
  expect(living.ids.parent).toBe(1);
  living.finish(0);
  expect([living, dead].map(({ pid }) => errnoOf(() => p.kill(pid, 0)))).toEqual(["ESRCH", "ESRCH"]);
});

test("a parent that ignores SIGCHLD gets no zombies", ({ p }) => {
  p.sigaction(Signal.SIGCHLD, Disposition.Ignore);
  p.fork().finish(0);
  expect(errnoOf(() => p.waitpid())).toBe("ECHILD");
});

test("groups stay within their session, and only a non-leader starts a new one", ({ p, spawn }) => {
  const [a, b, outsider] = [p.fork(), p.fork(), spawn()];
  p.call("setpgid", a.pid, 0);
  b.call("setpgid", 0, a.pid);
  expect([b.number("getpgid", 0), b.number("getsid", 0)]).toEqual([a.pid, p.pid]);
  const attempts = [
    () => p.call("setpgid", 0, a.pid),
    () => b.call("setpgid", 0, outsider.pid),
    () => a.call("setpgid", b.pid, 0),
    () => a.call("setsid"),
  ];
  expect(attempts.map(errnoOf)).toEqual(["EPERM", "EPERM", "ESRCH", "EPERM"]);
  b.call("setsid");
  expect([b.number("getpgid", 0), b.number("getsid", 0)]).toEqual([b.pid, b.pid]);
});

test("root can become anybody, and after that only who it has kept", ({ spawn }) => {
  const p = spawn(ROOT);
  p.call("setresuid", 5, 6, 0);
  expect(
    [() => p.call("setresuid", -1, 7, -1), () => p.mkdir("/etc/x"), () => p.call("setgroups", "")].map(
      errnoOf,
    ),
  ).toEqual(["EPERM", "EACCES", "EPERM"]);
  p.call("setresuid", -1, 0, -1);
  p.call("setresuid", 5, 5, 5);
  expect([p.ids.uids, errnoOf(() => p.call("setresuid", -1, 0, -1))]).toEqual([[5, 5, 5], "EPERM"]);
});

test("a supplementary group gives access, and access() asks about the real user", ({ p, spawn }) => {
  p.writeFile("f", "", 0o640);
  const other = spawn(ROOT);
  other.call("setresuid", 2000, 0, 0);
  expect([() => other.access("f", F.R_OK), () => other.open("f")].map(errnoOf)).toEqual(["EACCES", "OK"]);
  other.call("setgroups", Buffer.from(Int32Array.of(7, 1000).buffer));
  other.call("setresuid", 2000, 2000, 2000);
  expect([errnoOf(() => other.open("f")), other.number("getgroups", Buffer.alloc(64))]).toEqual(["OK", 2]);
});

test("a limit on file size makes a short write, and then raises SIGXFSZ", ({ p }) => {
  p.call("setrlimit", Resource.FileSize, 3n, 10n);
  expect(errnoOf(() => p.call("setrlimit", Resource.FileSize, 3n, -1n))).toBe("EPERM");
  const child = p.fork();
  const fd = child.create("f");
  expect([child.write(fd, "abcde"), errnoOf(() => child.ftruncate(fd, 4))]).toEqual([3, "EFBIG"]);
  errnoOf(() => child.write(fd, "x"));
  expect(p.waitpid().status).toBe(Signal.SIGXFSZ);
});

test("not even root can raise the limit on descriptors", ({ spawn }) => {
  const root = spawn(ROOT);
  expect(errnoOf(() => root.call("setrlimit", Resource.Descriptors, 2000n, 2000n))).toBe("EPERM");
  root.call("setrlimit", Resource.Descriptors, 1n, 1024n);
  expect([() => root.open("."), () => root.open(".")].map(errnoOf)).toEqual(["OK", "EMFILE"]);
});

test("only root lowers a nice value, and only an owner raises one", ({ p, spawn }) => {
  p.call("setpriority", 0, 50);
  expect(p.fork().number("getpriority", 0)).toBe(19);
  expect(
    [() => p.call("setpriority", 0, 0), () => spawn(STRANGER).call("setpriority", p.pid, 19)].map(errnoOf),
  ).toEqual(["EACCES", "EPERM"]);
});

test("after chroot, / and .. stay inside", ({ p, spawn }) => {
  p.writeFile("inside", "here");
  p.symlink("/inside", "link");
  expect(errnoOf(() => p.call("chroot", "."))).toBe("EPERM");
  const root = spawn(ROOT);
  root.call("chroot", ".");
  expect([root.readFile("/../../link"), root.getcwd(), root.fork().list("/")]).toEqual([
    "here",
    "/",
    ["inside", "link"],
  ]);
});

test("a mounted tmpfs hides a directory until it is unmounted, which it cannot be while in use", ({
  p,
  spawn,
}) => {
  const root = spawn(ROOT);
  p.mkdir("d");
  p.writeFile("d/under", "");
  expect(
    [() => p.call("mount", "tmpfs", "", "d", 0), () => root.call("mount", "hostfs", "", "d", 0)].map(errnoOf),
  ).toEqual(["EPERM", "ENODEV"]);
  root.call("mount", "tmpfs", "", "d", 0);
  root.mkdir("d/sub");
  const fd = root.create("d/sub/over");
  root.write(fd, "data");
  expect(p.list("d")).toEqual(["sub"]);
  expect([() => root.call("unmount", "d", 0), () => root.call("unmount", "d/sub", 0)].map(errnoOf)).toEqual([
    "EBUSY",
    "EINVAL",
  ]);
  root.close(fd);
  root.call("unmount", "d", 0);
  expect(p.list("d")).toEqual(["under"]);
});

test("a read-only mount of tmpfs changes nothing, not even atime", ({ spawn }) => {
  const root = spawn(ROOT);
  root.mkdir("d");
  root.call("mount", "tmpfs", "", "d", 1);
  const before = root.stat("d");
  expect([root.list("d"), errnoOf(() => root.create("d/f")), root.stat("d")]).toEqual([[], "EROFS", before]);
  const record = new Pointer(40);
  root.call("statfs", "d", record);
  expect(record.data.readUInt32LE(20)).toBe(1);
  root.call("unmount", "d", 0);
});

test("/proc shows each process, with its descriptors and what it waits for", async ({ p, spawn }) => {
  const [file, [reader]] = [p.create("name with space"), p.pipe()];
  const child = p.fork();
  child.eventually(() => child.read(reader)).catch(() => undefined);
  expect(p.list("/proc")).toEqual(
    [String(p.pid), String(child.pid), "meminfo", "mounts", "self", "uptime"].sort(),
  );
  expect([p.readlink("/proc/self"), p.readlink(`/proc/${child.pid}/cwd`)]).toEqual([String(p.pid), WORK]);
  expect(p.readlink(`/proc/${child.pid}/fd/${file}`)).toBe(`${WORK}/name with space`);
  expect(p.readlink(`/proc/${child.pid}/fd/${reader}`)).toBe(`pipe:[${p.fstat(reader).ino}]`);
  expect(["State", "PPid", "Wchan"].map((field) => p.statusOf(child.pid, field))).toEqual([
    "S (sleeping)",
    String(p.pid),
    "piperd",
  ]);
  expect(errnoOf(() => spawn(STRANGER).open(`/proc/${p.pid}/environ`))).toBe("EACCES");

  const status = p.open(`/proc/${child.pid}/status`);
  child.exit();
  p.waitpid();
  expect(errnoOf(() => p.read(status))).toBe("ESRCH");
});

test("/proc/mounts has Linux's form", ({ p }) => {
  expect(p.readFile("/proc/mounts")).toBe(
    "tmpfs / tmpfs rw 0 0\ndevfs /dev devfs rw 0 0\nprocfs /proc procfs ro 0 0\n",
  );
});

test("/proc/mounts writes blanks and backslashes in octal, however short the path", async () => {
  const mount = () => ({ type: "host", path: hostDirectory() });
  const machine = await bootForTest({ mounts: { "/ ": mount(), "/\\\t": mount() } });
  const lines = (await machine.exec("cat /proc/mounts")).stdout.trimEnd().split("\n");
  const paths = lines.map((line) => line.split(" ")[1]);
  expect(paths).toEqual(expect.arrayContaining(["/\\040", "/\\134\\011"]));
});

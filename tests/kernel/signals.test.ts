import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { WCONTINUED, WNOHANG, WUNTRACED } from "#dist/abi/process.js";
import * as S from "#dist/abi/signal.js";
import { Clock } from "#dist/abi/wasi.js";
import { TMPFS, useFileSystem } from "../support/file-systems";
import { isPending } from "../support/machines";
import { errnoOf, STRANGER } from "../support/process";

useFileSystem(TMPFS);

const { Catch, Default, Ignore } = S.Disposition;
const {
  SIGALRM,
  SIGCHLD,
  SIGCONT,
  SIGHUP,
  SIGINT,
  SIGKILL,
  SIGPIPE,
  SIGSTOP,
  SIGTERM,
  SIGTSTP,
  SIGUSR1,
  SIGUSR2,
} = S.Signal;
const bit = (signal) => 1 << signal;
const stoppedBy = (signal) => (signal << 8) | 0x7f;
const failure = (promise) =>
  promise.then(
    () => "OK",
    ({ code }) => code,
  );

test("a blocked signal waits, and acts when it is unblocked", ({ p }) => {
  const child = p.fork();
  child.number("sigprocmask", S.SIG_BLOCK, bit(SIGTERM));
  p.kill(child.pid, SIGTERM);
  expect(child.number("sigpending")).toBe(bit(SIGTERM));
  errnoOf(() => child.number("sigprocmask", S.SIG_SETMASK, 0));
  expect(p.waitpid().status).toBe(SIGTERM);
});

test("ignoring a signal discards it, even one that is pending", ({ p }) => {
  p.number("sigprocmask", S.SIG_BLOCK, bit(SIGINT));
  p.kill(p.pid, SIGINT);
  p.sigaction(SIGINT, Ignore);
  p.sigaction(SIGINT, Default);
  expect(p.number("sigpending")).toBe(0);
});

test("SIGKILL and SIGSTOP cannot be caught, ignored or blocked", ({ p }) => {
  expect(
    [() => p.sigaction(SIGKILL, Catch), () => p.sigaction(SIGSTOP, Ignore), () => p.kill(0, 32)].map(errnoOf),
  ).toEqual(["EINVAL", "EINVAL", "EINVAL"]);
  p.number("sigprocmask", S.SIG_SETMASK, bit(SIGKILL) | bit(SIGSTOP) | bit(SIGINT));
  expect(p.number("sigprocmask", S.SIG_BLOCK, 0)).toBe(bit(SIGINT));
});

test("a handler runs with its signal and its mask blocked, and only once however often it was sent", ({
  p,
}) => {
  p.sigaction(SIGUSR1, Catch, 0, bit(SIGINT));
  p.kill(p.pid, SIGUSR1);
  p.kill(p.pid, SIGUSR1);
  let during;
  expect(p.handle(() => (during = p.number("sigprocmask", S.SIG_BLOCK, 0)))).toBe(SIGUSR1);
  expect([during, p.number("sigprocmask", S.SIG_BLOCK, 0), errnoOf(() => p.handle())]).toEqual([
    bit(SIGUSR1) | bit(SIGINT),
    0,
    "EAGAIN",
  ]);
});

test("under SA_RESETHAND, only the first is caught", ({ p }) => {
  const child = p.fork();
  child.sigaction(SIGUSR2, Catch, S.SA_RESETHAND);
  p.kill(child.pid, SIGUSR2);
  child.handle();
  p.kill(child.pid, SIGUSR2);
  expect(p.waitpid().status).toBe(SIGUSR2);
});

test.for([
  [0, "EINTR"],
  [S.SA_RESTART, "ERESTART"],
])("with flags %i, a caught signal ends a sleep with %s", async ([flags, errno], { p }) => {
  const [reader] = p.pipe();
  p.mkfifo("fifo");
  p.sigaction(SIGUSR1, Catch, flags);
  const child = p.fork();
  child.fork();
  for (const sleeper of [() => child.read(reader), () => child.waitpid(), () => child.open("fifo")]) {
    const sleeping = child.eventually(sleeper);
    p.kill(child.pid, SIGUSR1);
    expect([await failure(sleeping), child.handle()]).toEqual([errno, SIGUSR1]);
  }
  expect(errnoOf(() => p.open("fifo", F.O_WRONLY | F.O_NONBLOCK))).toBe("ENXIO");
});

test("an interrupted write that has moved some bytes succeeds with their count", async ({ p }) => {
  const [, writer] = p.pipe();
  p.sigaction(SIGUSR1, Catch);
  const writing = p.eventually(() => p.write(writer, "x".repeat(100_000)));
  p.process.signal(SIGUSR1);
  expect(await writing).toBe(65536);
});

test("the alarm interrupts a poll, which is never restarted", async ({ p }) => {
  p.sigaction(SIGALRM, Catch, S.SA_RESTART);
  p.number("alarm", 3600n * 10n ** 9n);
  expect(p.number("alarm", 1_000_000n)).toBeGreaterThan(3000e9);
  expect(await failure(p.eventually(() => p.poll([{ clock: Clock.Monotonic, timeout: 10n ** 15n }])))).toBe(
    "EINTR",
  );
  expect(p.handle()).toBe(SIGALRM);
});

test("sigsuspend lets a blocked signal in, and the old mask returns after its handler", async ({ p }) => {
  p.sigaction(SIGCHLD, Catch);
  p.number("sigprocmask", S.SIG_BLOCK, bit(SIGCHLD));
  const child = p.fork();
  const suspended = p.eventually(() => p.call("sigsuspend", 0));
  expect(await isPending(suspended)).toBe(true);
  child.finish(0);
  expect([await failure(suspended), p.handle(), p.number("sigprocmask", S.SIG_BLOCK, 0)]).toEqual([
    "EINTR",
    SIGCHLD,
    bit(SIGCHLD),
  ]);
});

test("with SIGPIPE ignored, a write that nobody reads is EPIPE", ({ p }) => {
  const [reader, writer] = p.pipe();
  p.close(reader);
  p.sigaction(SIGPIPE, Ignore);
  expect(errnoOf(() => p.write(writer, "x"))).toBe("EPIPE");
});

test("a stopped process does not run until it is continued, and its parent hears of both", async ({ p }) => {
  const [reader, writer] = p.pipe();
  const child = p.fork();
  const reading = child.eventually(() => child.read(reader));
  p.kill(child.pid, SIGSTOP);
  p.write(writer, "x");
  expect([p.waitpid(-1, WNOHANG).pid, p.waitpid(-1, WUNTRACED).status, await isPending(reading)]).toEqual([
    0,
    stoppedBy(SIGSTOP),
    true,
  ]);
  p.kill(child.pid, SIGCONT);
  expect([p.waitpid(-1, WCONTINUED).status, await reading]).toEqual([0xffff, "x"]);
});

test("a stopped process keeps SIGTERM for later, but not SIGKILL", ({ p }) => {
  for (const [last, status] of [
    [SIGCONT, SIGTERM],
    [SIGKILL, SIGKILL],
  ]) {
    const child = p.fork();
    for (const signal of [SIGSTOP, SIGTERM]) p.kill(child.pid, signal);
    expect(p.waitpid(-1, WNOHANG).pid).toBe(0);
    p.kill(child.pid, last);
    expect(p.waitpid().status).toBe(status);
  }
});

test("SIGTSTP does not stop an orphaned group, and a stopped group is hung up when it is orphaned", ({
  p,
}) => {
  const shell = p.fork();
  p.kill(shell.pid, SIGTSTP);
  const job = shell.fork();
  job.call("setpgid", 0, 0);
  p.kill(job.pid, SIGTSTP);
  expect([shell, job].map(({ pid }) => p.statusOf(pid, "State"))).toEqual(["R (running)", "T (stopped)"]);
  shell.finish(0);
  expect(job.process.status.signal).toBe(SIGHUP);
});

test("a signal reaches a whole group, and never another user's process", ({ p, spawn }) => {
  const [a, b, other] = [p.fork(), p.fork(), p.fork()];
  for (const member of [a, b]) p.call("setpgid", member.pid, a.pid);
  expect(
    [p.pid, -a.pid, -1].map((pid) => errnoOf(() => spawn(STRANGER).kill(pid, pid === -1 ? 0 : SIGINT))),
  ).toEqual(["EPERM", "EPERM", "OK"]);
  p.kill(-a.pid, SIGINT);
  expect([a, b, other].map(({ process }) => process.status?.signal)).toEqual([SIGINT, SIGINT, undefined]);
});

test("no guest can signal one of the host's tasks", ({ machine, spawn }) => {
  const task = machine.system.processes.createTask({ uid: 0, gid: 0 });
  const root = spawn({ uid: 0, gid: 0 });
  expect(errnoOf(() => root.kill(task.pid, SIGKILL))).toBe("ESRCH");
  root.kill(-1, SIGKILL);
  expect(task.status).toBeUndefined();
  task.signal(SIGKILL);
});

import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { Disposition, Signal } from "#dist/abi/signal.js";
import { bootForTest, readUntil } from "../support/machines";
import { errnoOf, ROOT, TestProcess } from "../support/process";
import { cProgram } from "../support/programs";

const tool = await cProgram("tool");

test.each([
  ["#!/tool say\n", "./script\nextra\n"],
  ["#! \t/tool  say \t\n", "./script\nextra\n"],
  ["\uFEFF#!/tool say\r\n", "./script\nextra\n"],
  ["#!/inner\n", "/inner\n"],
])("the line %j runs its interpreter with the script's path", async (line, expected) => {
  const machine = await bootForTest({ files: { "/tool": tool, "/inner": "#!/tool say", script: line } });
  expect((await machine.run(["./script", "say", "extra"])).stdout).toBe(expected);
});

test.each([
  ["#!/missing\n", "ENOENT"],
  ["#!/etc/passwd\n", "EACCES"],
  ["#!/home/user/script\n", "ELOOP"],
  ["#!\n", "ENOEXEC"],
  [`#!/${"x".repeat(600)}\n`, "ENOEXEC"],
])("the line %j is %s", async (script, errno) => {
  const p = new TestProcess(await bootForTest({ files: { script } }));
  expect(errnoOf(() => p.call("execve", "/home/user/script", "script\0", ""))).toBe(errno);
});

test("too many arguments are E2BIG", async () => {
  const p = new TestProcess(await bootForTest());
  expect(errnoOf(() => p.call("execve", "/bin/cat", "x".repeat(3 << 20) + "\0", ""))).toBe("E2BIG");
});

/** Has `p` become a cat that waits for input, and returns a process that can look at it. */
async function becomeCat(machine, p, path = "/bin/cat") {
  const observer = new TestProcess(machine, ROOT);
  const [reader] = observer.pipe();
  observer.share(reader, p);
  errnoOf(() => p.call("execve", path, "cat\0-\0", "A=b\0"));
  await machine.run(["cat"]);
  return observer;
}

test("exec keeps open files and ignored signals, but not close-on-exec files or handlers", async () => {
  const machine = await bootForTest();
  const p = new TestProcess(machine);
  for (const flags of [0, 0, F.O_CLOEXEC]) p.open("/dev/null", F.O_RDWR | flags);
  p.sigaction(Signal.SIGHUP, Disposition.Ignore);
  p.sigaction(Signal.SIGINT, Disposition.Catch);
  const observer = await becomeCat(machine, p);
  expect(observer.list(`/proc/${p.pid}/fd`)).toEqual(["0", "1"]);
  expect(["SigIgn", "SigCgt"].map((field) => Number(observer.statusOf(p.pid, field)))).toEqual([1, 0]);
  expect(["cmdline", "environ"].map((name) => observer.readFile(`/proc/${p.pid}/${name}`))).toEqual([
    "cat\0-\0",
    "A=b\0",
  ]);
});

test.each([
  ["a module", "/bin/cat", "1000\t7\t7"],
  ["a script", "/script", "1000\t1000\t1000"],
])("the set-id bits of %s count only if it is a module", async (kind, path, uids) => {
  const machine = await bootForTest({ files: { "/script": "#!/bin/cat -\n" } });
  await machine.fs.chown(path, 7, 8);
  await machine.fs.chmod(path, 0o6755);
  const p = new TestProcess(machine);
  const observer = await becomeCat(machine, p, path);
  expect(observer.statusOf(p.pid, "Uid")).toBe(uids);
  expect(observer.statusOf(p.pid, "Gid")).toBe(uids.replaceAll("7", "8"));
});

test("a stock program on a terminal reads edited lines, and ^C stops it while it spins", async () => {
  const machine = await bootForTest({ files: { tool } });
  const child = machine.spawn(["./tool", "show", "-", "say", "spinning", "spin"], {
    terminal: { cols: 80, rows: 24 },
  });
  const keyboard = child.stdin.getWriter();
  await keyboard.write("ax\x7fb\r\x04");
  expect(await readUntil(child.stdout, "spinning\r\n")).toBe("ax\b \bb\r\nab\r\nspinning\r\n");
  await keyboard.write("\x03");
  expect((await child.wait()).signal).toBe("SIGINT");
});

import { expect, test } from "vitest";
import { formatTraceEvent } from "kwasi";
import { e2fsprogs, e2fsTest, findingsIn, mke2fs, MOUNT } from "../support/disks";
import { bootForTest, readUntil } from "../support/machines";
import { record } from "../support/trace";

const boot = (options) => bootForTest({ seed: 1, files: { notes: "hello\n" }, ...options });
const run = async (script, options) => (await boot(options)).exec(script);
const commandsIn = (dump) => [...new Set(dump.match(/^ +\d+ \S+/gm)?.map((who) => who.split(/ +/)[2]))];

test("kdump shows what machine.trace reports of the same run", async () => {
  const machine = await boot();
  const events = record(machine);
  expect((await machine.run(["ktrace", "cat", "notes"])).stdout).toBe("hello\n");
  const after = events.findLastIndex(({ name }) => name === "fktrace") + 1;
  const expected = events.slice(after).map((event) => `${formatTraceEvent(event)}\n`);
  const { stdout } = await machine.run(["kdump"]);
  expect(stdout).toContain('buffer="hello\\n") = 6\n');
  expect(stdout).toBe(expected.join(""));
  expect((await machine.fs.stat("ktrace.out")).mode & 0o777).toBe(0o600);
});

test("children are traced only under -i", async () => {
  const script = (flags) => `ktrace ${flags} sh -c 'cat notes | wc; :' >/dev/null; kdump`;
  expect(commandsIn((await run(script(""))).stdout)).toEqual(["ktrace", "sh"]);
  expect(commandsIn((await run(script("-i"))).stdout).sort()).toEqual(["cat", "ktrace", "sh", "wc"]);
});

test("a wake-up is recorded inside the call that causes it, though that is another process's", async () => {
  const { stdout } = await run("ktrace -i -t cz sh -c '{ sleep 1; echo hi; } | cat' >/dev/null; kdump");
  expect(stdout).toMatch(/ sh {7}write\(fd=1, buffer="hi\\n"\) = 3\n +\d+ cat {8}wakeup\(/);
});

test("layers are chosen by letter or by name, in recording and in showing alike", async () => {
  const machine = await boot();
  const dump = async (script) =>
    (await machine.exec(`${script} | cut -c8- | grep -v 'cache_lookup\\|=0x'`)).stdout;
  await machine.exec("cat notes");
  const recorded = await dump("ktrace -t cn cat /dev/null; kdump");
  expect(recorded).toMatch(/openat\(.*\n.* namei\(/);
  expect(recorded).not.toContain("VOP_");
  expect(await dump("ktrace -t +l cat /dev/null; kdump -t syscall,namei")).toBe(recorded);
  expect(await dump("kdump")).toContain("VOP_LOCK");
});

test("a running process is traced from -p until -c, with its descendants under -d", async () => {
  const { stdout } = await run(`
    (while :; do echo tick; sleep 1; done | cat; :) >/dev/null 2>&1 & job=$!
    sleep 0.5; ktrace -d -t c -f t -p $job; sleep 2; ktrace -d -c -p $job; sleep 5
    kdump -f t | grep -c 'cat .*write'`);
  expect(stdout).toBe("2\n");
});

test("-C stops all tracing, and -a adds to the file", async () => {
  const { stdout } = await run(`
    ktrace -t c -p $$; echo one >/dev/null; ktrace -C; echo two >/dev/null
    ktrace -a -t c -p $$; echo three >/dev/null; ktrace -c -p $$; kdump | grep -o 'write.*' | cut -d'"' -f2`);
  expect(stdout).toBe("one\\n\nthree\\n\n");
});

test("a user may not trace another's process, nor stop what root traces, and keeps the last trace", async () => {
  const machine = await boot();
  const [roots, own] = ["root", "user"].map((user) => machine.spawn(["cat"], { user }).pid);
  await machine.exec(`ktrace -f /tmp/root.out -p ${own}`, { user: "root" });
  await machine.fs.writeFile("ktrace.out", "kept");
  for (const flags of [`-p ${roots}`, `-p ${own}`, `-c -p ${own}`]) {
    expect(await machine.exec(`ktrace ${flags}`)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/^ktrace: process \d+: Operation not permitted\n$/),
    });
  }
  expect(await machine.fs.readFile("ktrace.out", "utf8")).toBe("kept");
});

test("a set-id program ends a user's trace, and not root's", async () => {
  const machine = await boot();
  const setUp = "echo secret > /tmp/s; chmod 600 /tmp/s; cp /bin/cat /tmp/cat; chmod u+s /tmp/cat";
  await machine.exec(setUp, { user: "root" });
  const script = "ktrace /tmp/cat /tmp/s; kdump | grep -c secret";
  expect((await machine.exec(script)).stdout).toBe("secret\n0\n");
  expect((await machine.exec(script, { user: "root", cwd: "/root" })).stdout).toBe("secret\n2\n");
});

test.each([
  ["the disk is full", "", { limits: { diskBytes: 1 << 20 } }],
  ["the file reaches its size limit", "ulimit -f 8;", {}],
])("when %s, the trace ends and the program goes on", async (_, prelude, options) => {
  const loop = "i=0; while [ $i -lt 3000 ]; do i=$((i + 1)); : < notes; done; echo $i";
  const { stdout, stderr } = await run(
    `${prelude} ktrace sh -c '${loop}'; kdump | tail -n 1 | grep -c exit; kdump >/dev/null`,
    options,
  );
  expect([stdout, stderr]).toEqual(["3000\n0\n", ""]);
});

test("a killed process's trace is complete, and nothing is left open", async () => {
  const machine = await boot();
  const before = machine.usage();
  const { stdout } = await machine.exec(
    "ktrace -i -t s sh -c 'yes | head -n 1'; kdump | grep yes; rm ktrace.out",
  );
  expect(stdout).toMatch(/killed\(signal=SIGPIPE\)\n$/);
  expect(machine.usage()).toEqual(before);
});

e2fsTest("a trace can be written to a disk, and shows the disk's buffers", async () => {
  const path = mke2fs("-t ext3");
  const machine = await boot({
    mounts: { [MOUNT]: { type: "disk", path } },
    cwd: MOUNT,
    files: {},
    seed: undefined,
  });
  const { stdout } = await machine.exec("ktrace -i sh -c 'echo hello > f; cat f; yes | head -n 1'; kdump");
  expect(stdout).toMatch(/VOP_READ\(vp=ext2fs:f, .*\n(.*\n)*?.* cat {14,}bread\(block=\d+\) = hit\n/);
  await machine.close();
  expect(findingsIn(e2fsprogs("e2fsck", ["-fn", path]).stdout)).toEqual([]);
});

test("a forced unmount ends a trace, and leaves descriptors that fstat can show", async () => {
  const script = `mkdir /tmp/m; mount -t tmpfs /tmp/m; ktrace -f /tmp/m/trace -p $$; exec 7>/tmp/m/f
    umount /tmp/m 2>/dev/null || umount -f /tmp/m && fstat -p $$ | grep ' 2  *7 '; :`;
  const { stdout, stderr } = await run(script, { user: "root" });
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/^root +sh +2 +7 +0 +0 - +0 +0 w +\(revoked\)\n$/),
    "",
  ]);
});

test("kdump -l follows a trace as it grows", async () => {
  const machine = await boot({ seed: undefined });
  const cat = machine.spawn(["cat"]);
  await machine.exec(`ktrace -p ${cat.pid}`);
  const follower = machine.spawn(["kdump", "-l"]);
  const input = cat.stdin.getWriter();
  for (const word of ["first", "second"]) {
    await input.write(word);
    expect(await readUntil(follower.stdout, `write(fd=1, buffer="${word}")`)).toContain(" cat ");
  }
});

test("kdump picks a process, and shows times", async () => {
  const line = (time, pid, text) => `${time}\t${pid}\tp\tsyscall\t0\t${text}\n`;
  const files = {
    t: line(1_500_000_000, 5, "a()") + line(1_600_000_000, 6, "b()") + line(4_000_000_007, 5, "c()"),
  };
  const { stdout } = await run(
    "for clock in T E R; do kdump -$clock t | cut -c-14 | tr -d '\\n'; echo; done; kdump -p 6 t",
    { files },
  );
  expect(stdout.split("\n").map((row) => row.trim().split(/ +/))).toEqual([
    ["1.500000000", "1.600000000", "4.000000007"],
    ["0.000000000", "0.100000000", "2.500000007"],
    ["0.000000000", "0.100000000", "2.400000007"],
    ["6", "p", "b()"],
    [""],
  ]);
});

test("a trace that an editor has saved with CRLF and a byte-order mark reads the same", async () => {
  const machine = await boot();
  const { stdout } = await machine.exec("ktrace true; kdump");
  const saved = `\ufeff${(await machine.fs.readFile("ktrace.out", "utf8")).replaceAll("\n", "\r\n")}`;
  expect(await machine.run(["kdump", "-"], { stdin: saved })).toMatchObject({ stdout, stderr: "" });
});

test.each([
  ["kdump notes", "kdump: notes: line 1 was not written by ktrace"],
  ["printf '1\\t2\\tp\\tsyscall\\t0\\t\\033[2J\\n' | kdump -", "line 1 was not written by ktrace"],
  ["kdump", "ktrace.out: No such file or directory"],
  ["ktrace -t cx true", "unknown layer 'cx'; there are syscall,"],
  ["ktrace -f /dev/null true", "/dev/null: not a regular file"],
  ["ktrace -p 999", "process 999: No such process"],
  ["ktrace", "give one of a command, -p, -g and -C"],
])("%s is refused", async (script, message) => {
  const { exitCode, stderr } = await run(script);
  expect(stderr).toContain(message);
  expect(exitCode).not.toBe(0);
});

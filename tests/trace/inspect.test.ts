import { describe, expect, test } from "vitest";
import { bootForTest, isPending, readAll, readUntil, settle } from "../support/machines";
import { cProgram, ENGINES, wat } from "../support/programs";
import { record, texts } from "../support/trace";

const tool = await cProgram("tool");
const byId = (list, wanted) => list.find(({ id }) => id === wanted);

/** Starts `script`, and waits until its processes are as `expected` says. */
async function snapshotOf(script, expected) {
  const machine = await bootForTest({ files: { 'naïve "x"': "one\ntwo\n" } });
  machine.spawn(["sh", "-c", script]);
  const states = () => machine.inspect().processes.map((p) => `${p.command} ${p.waitChannel ?? p.state}`);
  await expect.poll(() => states().sort(), { timeout: 30_000 }).toEqual(expected.toSorted());
  return { machine, ...machine.inspect() };
}

describe("inspect", () => {
  test("shows the process tree, with states and wait channels", async () => {
    const script = "sleep 999 | cat & (true & exec sleep 998) & sh -c 'kill -STOP $$' & wait";
    const states = ["sh wait", "sleep sleep", "cat piperd", "sleep sleep", "sh stopped", "sh zombie"];
    const { processes } = await snapshotOf(script, states);
    const zombie = processes.find(({ state }) => state === "zombie");
    expect(processes[0]).toMatchObject({ ppid: 1, uid: 1000, args: ["sh", "-c", script] });
    expect(processes.find(({ pid }) => pid === zombie.ppid).args).toEqual(["sleep", "998"]);
    expect(zombie).toMatchObject({ cwd: null, descriptors: [] });
  });

  test("shows that dup and fork share an open file, and that two opens share only the vnode", async () => {
    const script = 'f=$(echo n*); exec 3<"$f" 4<&3 5<"$f"; read line <&3; sleep 999; :';
    const { machine, processes, files, vnodes, mounts } = await snapshotOf(script, [
      "sh wait",
      "sleep sleep",
    ]);
    const fileOf = (process, wanted) => byId(files, process.descriptors.find(({ fd }) => fd === wanted).file);
    const [shell, child] = processes;
    expect(fileOf(shell, 3)).toMatchObject({ references: 4, offset: 4, flags: "O_RDONLY", pipe: null });
    expect([fileOf(shell, 4), fileOf(child, 3)]).toEqual([fileOf(shell, 3), fileOf(shell, 3)]);
    expect(fileOf(shell, 5)).toMatchObject({ references: 2, offset: 0, vnode: fileOf(shell, 3).vnode });

    const path = '/home/user/naïve "x"';
    const { ino, dev } = await machine.fs.stat(path);
    const vnode = byId(vnodes, fileOf(shell, 3).vnode);
    expect(vnode).toMatchObject({ path, usecount: 2, type: "file", inode: ino, mount: dev, size: 8 });
    expect(vnode.description).toBe(`tmpfs vnode ${ino}, usecount 2`);
    expect(byId(mounts, dev)).toMatchObject({ type: "tmpfs", path: "/", covered: null });
    expect(byId(vnodes, shell.cwd).path).toBe("/home/user");
  });

  test("shows both ends of a pipe, what waits in it, and a file that has lost its name", async () => {
    const script = "exec 3>gone; rm gone; { echo hi; exec sleep 998; } | sleep 999";
    const { processes, files, pipes, vnodes } = await snapshotOf(script, [
      "sh wait",
      "sleep sleep",
      "sleep sleep",
    ]);
    const [, writer, reader] = processes.map(({ descriptors }) =>
      descriptors.map(({ file }) => byId(files, file)),
    );
    expect(reader[0].pipe).toBe(writer[1].pipe);
    expect(byId(pipes, reader[0].pipe)).toMatchObject({ buffered: 3, readers: 1, writers: 1 });
    expect(byId(vnodes, reader[3].vnode)).toMatchObject({ path: null, nlink: 0 });
  });

  test("shows what a forced unmount has left of a descriptor and a working directory", async () => {
    const machine = await bootForTest({ user: "root" });
    const child = machine.spawn([
      "sh",
      "-c",
      "mount -t tmpfs /tmp; cd /tmp; exec 3>f; umount -f /tmp; echo done; cat",
    ]);
    await readUntil(child.stdout, "done");
    const { processes, files, vnodes } = machine.inspect();
    expect(byId(files, processes[0].descriptors[3].file)).toMatchObject({ vnode: null, pipe: null });
    expect(byId(vnodes, processes[0].cwd)).toMatchObject({ fileSystem: "deadfs", path: null });
  });

  test("lists the mounts as /proc/mounts does", async () => {
    const machine = await bootForTest();
    const lines = (await machine.fs.readFile("/proc/mounts", "utf8")).trimEnd().split("\n");
    expect(machine.inspect().mounts.map(({ source, path }) => [source, path])).toEqual(
      lines.map((line) => line.split(" ", 2)),
    );
  });
});

describe("pause and step", () => {
  const calls = (events) => events.filter(({ layer }) => layer === "syscall");

  test.each(ENGINES)("no program makes a call while paused, on the %s engine", async (engine) => {
    const machine = await bootForTest({ engine, files: { "/usr/local/bin/tool": tool } });
    const child = machine.spawn(["sh", "-c", "tool say go spin & while :; do echo >/dev/null; done"]);
    await readUntil(child.stdout, "go\n");
    machine.pause();
    const events = record(machine, { layers: ["syscall"] });
    for (let i = 0; i < 200; i++) await machine.fs.writeFile("f", "the host still works");
    await settle();
    expect([machine.paused, machine.inspect().paused, events]).toEqual([true, true, []]);

    for (let i = 0; i < 3; i++) expect(calls(await machine.step())).toHaveLength(1);
    await settle();
    expect(events).toHaveLength(3);
    machine.resume();
    await expect.poll(() => events.length, { timeout: 30_000 }).toBeGreaterThan(100);
  });

  test.each(ENGINES)("a stock program is stepped call by call, on the %s engine", async (engine) => {
    const close = (fd) => `(drop (call $fd_close (i32.const ${fd})))`;
    const program = wat(`${close(50)} ${close(51)} (call $proc_exit (i32.const 7))`);
    const machine = await bootForTest({ engine, files: { "/usr/local/bin/p": program } });
    machine.pause();
    const result = machine.run(["p"]);
    const steps = await Promise.all([1, 2, 3, 4].map(() => machine.step()));
    expect(steps.map((events) => events[0].text.replace(/^execve.*/, "execve"))).toEqual([
      "execve",
      "fd_close(fd=50) = EBADF",
      "fd_close(fd=51) = EBADF",
      "proc_exit(code=7)",
    ]);
    expect((await result).exitCode).toBe(7);
    expect(await machine.step()).toEqual([]);
  });

  test("what a step writes comes out while the machine is still paused", async () => {
    const machine = await bootForTest();
    machine.pause();
    const child = machine.spawn(["sh", "-c", "echo one; echo two"]);
    while ((await machine.step())[0].name !== "write");
    expect(await readUntil(child.stdout, "\n")).toBe("one\n");
    machine.resume();
    expect(await readAll(child.stdout)).toBe("two\n");
  });

  test("a step waits for a timer, and gives nothing when all wait for input", async () => {
    const machine = await bootForTest();
    machine.pause();
    const child = machine.spawn(["sh", "-c", "sleep 0.05; read line"]);
    const seen = [];
    for (let events; (events = await machine.step()).length > 0;) seen.push(events[0]);
    expect(seen.at(-1)).toMatchObject({ name: "read", result: "sleeps" });
    await child.stdin.getWriter().write("x");
    expect((await machine.step())[0]).toMatchObject({ name: "read", result: "1" });
  });

  test("a step that no call will end is ended by resume and by close", async () => {
    const machine = await bootForTest({ files: { "/usr/local/bin/p": wat("(loop (br 0))") } });
    machine.pause();
    machine.spawn(["p"]);
    await machine.step();
    for (const end of [() => machine.resume(), () => machine.close()]) {
      const step = machine.step();
      expect(await isPending(step)).toBe(true);
      end();
      expect(await step).toEqual([]);
    }
  });

  test("a paused process can be killed", async () => {
    const machine = await bootForTest();
    const child = machine.spawn(["sh", "-c", "while :; do echo >/dev/null; done"]);
    for (let i = 0; i < 20; i++) await machine.step();
    child.kill();
    expect((await child.wait()).signal).toBe("SIGTERM");
    machine.resume();
    expect((await machine.exec("echo on")).stdout).toBe("on\n");
  });

  test("stepping through a seeded race gives the calls of a free run, in their order", async () => {
    const script =
      "echo 0 > n; for j in a b c; do (read n < n; sleep 0.001; echo $((n + 1)) > n) & done; wait; cat n";
    async function run(seed, isStepped) {
      const machine = await bootForTest({ seed });
      const events = record(machine, { layers: ["syscall"] });
      if (isStepped) machine.pause();
      const result = machine.exec(script);
      while (isStepped && (await machine.step()).length > 0);
      return [(await result).stdout, events.map(({ pid }) => pid), texts(events)];
    }
    for (const seed of [1, 2, 3, 4]) expect(await run(seed, true)).toEqual(await run(seed, false));
  });
});

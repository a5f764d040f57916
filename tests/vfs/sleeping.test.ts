/** File systems that sleep. The rest of this folder runs on slowfs too; here is what only a sleep can show. */
import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { MAP_SHARED, PROT_READ, PROT_WRITE } from "#dist/abi/mman.js";
import { Disposition, Signal } from "#dist/abi/signal.js";
import { MNT_FORCE } from "#dist/abi/stat.js";
import { Layer } from "#dist/abi/trace.js";
import { SLOWFS, UNIONFS_OVER_SLOWFS, useFileSystem, WORK } from "../support/file-systems";
import { hostDirectory, settle } from "../support/machines";
import { Memory } from "../support/memory";
import { errnoOf, ROOT, TestProcess } from "../support/process";
import { cProgram, ENGINES } from "../support/programs";
import { bootTestKernel } from "../support/test-kernel";
import { record } from "../support/trace";

const tool = await cProgram("tool");

/** Makes the one call in `action` until it has slept `count` times, and leaves it asleep. False if it ends sooner. */
function startOnly(p, count, action) {
  p.waitsForSlowfs = false;
  let sleeps = 0;
  while (sleeps < count && (sleeps === 0 || answer(p)) && errnoOf(action) === "WouldSleep") sleeps++;
  p.waitsForSlowfs = true;
  return sleeps === count;
}

const answer = (p) => p.calls.begin().slowfs_answer();

function finish(p, action) {
  answer(p);
  return action();
}

describe("on slowfs", () => {
  useFileSystem(SLOWFS);

  test("every operation that can fail sleeps, but for those that must not and those that others call", async ({
    machine,
    p,
  }) => {
    const events = record(machine, { layers: ["vnode"], host: true, bufferSize: Infinity });
    const fd = p.create("f");
    p.write(fd, "text");
    p.lseek(fd, 0);
    p.read(fd);
    p.fstat(fd);
    p.ftruncate(fd, 2);
    p.call("fsync", fd);
    p.lock(fd, F.F_SETLK, F.F_WRLCK);
    errnoOf(() => p.call("ioctl", fd, 0, 0));
    errnoOf(() => p.fcntl(fd, F.F_RDAHEAD));
    new Memory(p)
      .mmap(0, 2, PROT_READ | PROT_WRITE, MAP_SHARED, fd)
      .put(0, "x")
      .munmap(0, 2);
    p.mkdir("d");
    p.mkfifo("fifo");
    p.symlink("f", "s");
    p.readlink("s");
    p.link("f", "g");
    p.rename("g", "h");
    p.unlink("h");
    p.list("d");
    p.rmdir("d");
    await settle();

    const [operations] = readFileSync("vfs/vnode.ts", "utf8")
      .split("// ---- Names")[1]
      .split("// ---- Blocks");
    const fallible = [...operations.matchAll(/^ {2}(\w+)\(.*\): Errno \{$/gm)].map(([, name]) => name);
    const slept = events.filter(({ fileSystem, result }) => fileSystem === "slowfs" && /sleeps/.test(result));
    const sleepless = fallible.filter((name) => !slept.some((event) => event.name === name));
    // A union calls whiteout in its upper layer, and a file system's own setattr calls truncate.
    expect([fallible.length, sleepless]).toEqual([29, ["whiteout", "close", "truncate"]]);
  });

  test("an open that has truncated its file does not do so again", ({ p, spawn }) => {
    const other = spawn();
    let sawEmpty = false;
    const open = () => p.open("f", F.O_WRONLY | F.O_TRUNC);
    for (let sleeps = 1; other.writeFile("f", "old"), startOnly(p, sleeps, open); sleeps++) {
      const isEmpty = other.stat("f").size === 0;
      if (isEmpty) other.writeFile("f", "new");
      finish(p, open);
      expect(other.readFile("f")).toBe(isEmpty ? "new" : "");
      sawEmpty ||= isEmpty;
    }
    expect(sawEmpty).toBe(true);
  });

  test("a process that is killed at any sleep of an exclusive create leaves nothing held", ({
    machine,
    spawn,
  }) => {
    const before = machine.usage();
    let sleeps = 1;
    for (let isAsleep = true; isAsleep; sleeps++) {
      const victim = spawn();
      isAsleep = startOnly(victim, sleeps, () => victim.open(`f${sleeps}`, F.O_RDWR | F.O_CREAT | F.O_EXCL));
      victim.exit();
      expect(machine.usage()).toMatchObject({ VnodeUsers: before.VnodeUsers, OpenFiles: 0, Timers: 0 });
    }
    expect(sleeps).toBeGreaterThan(4);
  });

  test("a caught signal does not interrupt the wait, and its handler is due afterwards", ({ p, spawn }) => {
    p.writeFile("f", "text");
    p.sigaction(Signal.SIGUSR1, Disposition.Catch);
    expect(startOnly(p, 1, () => p.stat("f"))).toBe(true);
    spawn().kill(p.pid, Signal.SIGUSR1);
    expect([p.stat("f").size, p.handle()]).toEqual([4, Signal.SIGUSR1]);
  });

  test("a write that sleeps half-way, and again to sync, appends its bytes once", ({ p }) => {
    p.writeFile("f", "old ");
    const fd = p.open("f", F.O_WRONLY | F.O_APPEND | F.O_SYNC);
    expect([p.write(fd, "and new"), p.lseek(fd, 0, F.SEEK_CUR), p.readFile("f")]).toEqual([
      7,
      11,
      "old and new",
    ]);
  });

  test("/proc tells the size of a file whose attributes have to be waited for", ({ p }) => {
    p.writeFile("f", "12345");
    expect(p.readFile(`/proc/self/fdinfo/${p.open("f")}`)).toContain("size:\t5\n");
  });

  test("a trace cannot be written there, because a tracer cannot wait", ({ p }) => {
    expect(errnoOf(() => p.call("fktrace", p.create("f"), 0, Layer.Syscall, p.pid))).toBe("EINVAL");
  });

  test("a forced unmount takes the file from an open that is asleep", ({ p, spawn }) => {
    const root = spawn(ROOT);
    const open = () => root.create("/tmp/f");
    let sleeps = 1;
    for (let isAsleep = true; isAsleep; sleeps++) {
      root.call("mount", "slowfs", "", "/tmp", 0);
      isAsleep = startOnly(root, sleeps, open);
      spawn(ROOT).call("unmount", "/tmp", MNT_FORCE);
      if (isAsleep) expect(root.fstat(finish(root, open)).dev).toBe(p.stat("/").dev);
    }
    root.unlink("/tmp/f");
    expect(sleeps).toBeGreaterThan(4);
  });
});

describe("under a union", () => {
  const BIG = Array.from({ length: 12_000 }, (_, i) => `${i}\n`).join("");

  async function overBigFile() {
    const machine = await UNIONFS_OVER_SLOWFS.boot(hostDirectory({ "d/big": BIG }));
    onTestFinished(() => machine.close());
    const spawn = () => {
      const process = new TestProcess(machine);
      process.chdir(WORK);
      return process;
    };
    return { machine, spawn, p: spawn() };
  }

  test("a copy-up goes on from where it slept", async () => {
    const { machine, p } = await overBigFile();
    const events = record(machine, { layers: ["vnode"], host: true, bufferSize: Infinity });
    p.open("d/big", F.O_WRONLY);
    await settle();
    const writes = events.filter(({ name }) => name === "write");
    expect(writes.reduce((sum, { args }) => sum + Number(args.resid), 0)).toBe(BIG.length);
    expect(p.readFile("d/big")).toBe(BIG);
  });

  test("nobody sees half a copy-up, and one whose process is killed is thrown away", async () => {
    const { machine, p, spawn } = await overBigFile();
    p.chmod("d", 0o700);
    const before = machine.usage();
    let mostCopied = 0;
    for (let sleeps = 1; ; sleeps++) {
      const victim = spawn();
      if (!startOnly(victim, sleeps, () => victim.open("d/big", F.O_WRONLY))) break;
      mostCopied = Math.max(mostCopied, machine.usage().DiskBytes - before.DiskBytes);
      expect([p.list("d"), p.readFile("d/big") === BIG]).toEqual([["big"], true]);
      victim.exit();
      expect(machine.usage()).toEqual(before);
    }
    expect(mostCopied).toBeGreaterThan(BIG.length / 2);
  });

  test("of two who copy one file up at once, the later does not undo what the earlier has written", async () => {
    const { machine, p, spawn } = await overBigFile();
    const [before, slow] = [machine.usage().DiskBytes, spawn()];
    const open = () => slow.open("d/big", F.O_WRONLY);
    expect(startOnly(slow, 1, open)).toBe(true);
    while (machine.usage().DiskBytes - before < BIG.length / 2) finish(slow, () => startOnly(slow, 1, open));
    p.write(p.open("d/big", F.O_WRONLY), "first");
    slow.pwrite(finish(slow, open), "second", 5);
    expect(p.readFile("d/big")).toBe("firstsecond" + BIG.slice(11));
  });
});

describe.each(["rw", "cow"])("programs on a %s mount that sleeps", (mode) => {
  async function boot(files, options = {}) {
    const machine = await bootTestKernel({
      cwd: WORK,
      mounts: { [WORK]: { type: "host", path: hostDirectory(files), mode } },
      files: { "made/at-boot": "booted\n" },
      ...options,
    });
    onTestFinished(() => machine.close());
    return machine;
  }

  test.each(ENGINES)(
    "a stock program is loaded from it, and finds its files, on the %s engine",
    async (engine) => {
      const machine = await boot({ tool, "tmp/notes": "slow\n", script: "#!./tool say\n" }, { engine });
      const result = await machine.exec(
        "chmod +x tool script; ./tool show tmp/notes show made/at-boot; ./script",
      );
      expect(result).toMatchObject({ stdout: "slow\nbooted\n./script\n", stderr: "", exitCode: 0 });
    },
  );

  test("two processes load one program from it at once", async () => {
    const machine = await boot({ tool });
    await machine.fs.chmod("tool", 0o755);
    const results = await Promise.all(["a", "b"].map((word) => machine.run(["./tool", "say", word])));
    expect(results.map(({ stdout }) => stdout)).toEqual(["a\n", "b\n"]);
  });

  test("the shell and the utilities work on it, and a copy of one runs from it", async () => {
    const machine = await boot({ "d/b": "2\n", "d/a": "1\n" });
    const script = `cp -r d e && mv e/a e/c && echo 3 >> e/c && ln -s e link && cp /bin/sort sort && rm -r d &&
      find . -type f | ./sort && cat link/* && ls -l e | wc -l && tar c e | tar t | sort && cd link && pwd -P`;
    expect(await machine.exec(script)).toMatchObject({
      stdout: `./e/b\n./e/c\n./made/at-boot\n./sort\n2\n1\n3\n3\ne/\ne/b\ne/c\n${WORK}/e\n`,
      stderr: "",
    });
  });

  test("a command starts in a directory on it, and a missing one is refused", async () => {
    const machine = await boot({ "d/f": "" });
    expect((await machine.exec("ls", { cwd: "d" })).stdout).toBe("f\n");
    await expect(machine.exec("ls", { cwd: "missing" })).rejects.toMatchObject({ code: "ENOENT" });
  });
});

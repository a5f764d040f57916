/** The host's own system calls, on a kernel in which every call that can reach a file system sleeps first. */
import { afterAll, afterEach, expect, onTestFinished, test, vi } from "vitest";
import { Errno } from "#dist/abi/errno.js";
import { AT_FDCWD, O_RDWR } from "#dist/abi/fcntl.js";
import { MAP_SHARED, PROT_READ, PROT_WRITE } from "#dist/abi/mman.js";
import { Kernel } from "#dist/host/binding/kernel.js";
import { boot, MemoryDevice } from "#dist/host/node/index.js";
import { formatted } from "../support/disks";
import { hostDirectory, readUntil } from "../support/machines";
import { wat } from "../support/programs";

const MAY_SLEEP =
  `openat fstatat fstat faccessat fchmodat fchownat utimensat mkdirat unlinkat renameat linkat symlinkat
  readlinkat chdir getdents pread read write ioctl ftruncate sync execve mount mount_hostfs mount_tarfs mount_disk
  open_lower munmap proc_exit`.split(/\s+/);

/** The calls that a process has made in place of repeating the one that slept. */
const strays = [];
/** By kernel and pid: the call that has slept, with its arguments. */
const asleep = new WeakMap();

/** The process gives up its turn, and meanwhile the memory that all of the host's calls share is overwritten. */
function sleepOnce(kernel, pid, name, args) {
  if (!asleep.has(kernel)) asleep.set(kernel, new Map());
  const sleepers = asleep.get(kernel);
  const [call, earlier] = [`${name}(${args})`, sleepers.get(pid)];
  if (earlier && earlier !== call) strays.push(`${call} in place of ${earlier}`);
  if (sleepers.delete(pid) || !MAY_SLEEP.includes(name)) return kernel.exports[name](...args);
  sleepers.set(pid, call);
  kernel.scratch.bytes.fill(0xff);
  kernel.exports.thread_ready(pid);
  return Errno.WouldSleep;
}

const { enter } = Kernel.prototype;
Kernel.prototype.enter = function (pid, memory, inProgram) {
  const exports = enter.call(this, pid, memory, inProgram);
  if (inProgram) return exports;
  return new Proxy(
    {},
    {
      get:
        (_, name) =>
        (...args) =>
          sleepOnce(this, pid, name, args),
    },
  );
};
afterAll(() => void (Kernel.prototype.enter = enter));
afterEach(() => expect(strays.splice(0)).toEqual([]));

async function bootSleepy(options) {
  const machine = await boot(options);
  onTestFinished(() => machine.close());
  return machine;
}

const LONG_TEXT = "0123456789".repeat(20_000);

test("a machine boots with its files and every kind of mount, and reports what has changed", async () => {
  const directory = hostDirectory({ gone: "", same: LONG_TEXT, edited: LONG_TEXT });
  const edited = `${LONG_TEXT.slice(0, -1)}!`;
  const first = await bootSleepy({
    mounts: { "/work": { type: "host", path: directory, mode: "cow" } },
    files: { "/work/same": LONG_TEXT, "/work/edited": edited },
  });
  await first.exec("cd /work; rm gone; ln -s edited link");
  expect(await first.changes("/work")).toEqual([
    { path: "edited", kind: "modified" },
    { path: "gone", kind: "deleted" },
    { path: "link", kind: "added" },
  ]);

  const device = new MemoryDevice(formatted().bytes);
  const second = await bootSleepy({
    mounts: {
      "/layer": { type: "tar", data: await first.exportChanges() },
      "/disk": { type: "disk", device },
    },
    cwd: "/disk/new",
  });
  expect((await second.exec("cp /layer/work/link copy && pwd")).stdout).toBe("/disk/new\n");
  await second.sync();
  expect(await second.fs.readFile("copy", "utf8")).toBe(edited);
});

test("machine.fs gives each call its own result and error, also when several sleep at once", async () => {
  const { fs } = await bootSleepy();
  const names = ["a", "b", "c"];
  await Promise.all(
    names.map(async (name) => {
      await fs.mkdir(`${name}/deep`, { recursive: true });
      await fs.writeFile(`${name}/new`, name + LONG_TEXT);
      await fs.rename(`${name}/new`, `${name}/deep/file`);
      await fs.link(`${name}/deep/file`, `${name}/hard`);
      await fs.symlink("deep/file", `${name}/soft`);
      await fs.truncate(`${name}/soft`, 3);
      await fs.chmod(`${name}/hard`, 0o600);
      await fs.chown(`${name}/hard`, 5, 6);
      await fs.utimes(`${name}/hard`, 1, 2);
      expect(await fs.stat(`${name}/soft`)).toMatchObject({
        mode: 0o100600,
        uid: 5,
        nlink: 2,
        mtimeMs: 2000,
      });
      expect(await fs.readFile(`${name}/hard`, "utf8")).toBe(`${name}01`);
      expect(await fs.realpath(`${name}/soft`)).toBe(`/home/user/${name}/deep/file`);
      expect(await fs.readdir(name, { recursive: true })).toEqual(["deep", "hard", "soft", "deep/file"]);
      await fs.rm(name, { recursive: true });
      await expect(fs.access(name)).rejects.toMatchObject({ code: "ENOENT", path: name });
    }),
  );
});

test("processes that load one file at once prepare it only once", async () => {
  const compile = vi.spyOn(WebAssembly, "compile");
  onTestFinished(() => compile.mockRestore());
  const program = wat("(call $proc_exit (i32.const 7))", `(data (i32.const 0) "${"x".repeat(60_000)}")`);
  const machine = await bootSleepy();
  const compilationsFor = async (name, count) => {
    await machine.install(name, program);
    compile.mockClear();
    const results = await Promise.all(Array.from({ length: count }, () => machine.run([name])));
    expect(results.map(({ exitCode }) => exitCode)).toEqual(Array(count).fill(7));
    return compile.mock.calls.length;
  };
  const once = await compilationsFor("alone", 1);
  expect(once).toBeGreaterThan(0);
  expect(await compilationsFor("together", 3)).toBe(once);
});

test("a command that cannot start says why", async () => {
  const machine = await bootSleepy({ files: { broken: "\0asm\x01\0\0\0\x7f" } });
  const missing = { code: "ENOENT", path: "/missing" };
  await expect(machine.run(["ls"], { cwd: "/missing", stdin: "text" })).rejects.toMatchObject(missing);
  await expect(machine.spawn(["ls"], { preopens: { x: "/missing" } }).wait()).rejects.toMatchObject(missing);
  expect(await machine.run(["absent"])).toMatchObject({
    exitCode: 127,
    stderr: "kwasi: absent: not found\n",
  });
  expect(await machine.run(["./broken"])).toMatchObject({
    exitCode: 126,
    stderr: expect.stringMatching(/^kwasi/),
  });
  expect(machine.usage()).toMatchObject({ Processes: 0, OpenFiles: 0 });
});

test("a command can be written to, resized and killed while its terminal is still being opened", async () => {
  const machine = await bootSleepy();
  const terminal = { cols: 80, rows: 24 };
  const child = machine.spawn(["sh", "-c", "read line; echo got $line $(stty size)"], { terminal });
  child.resize(100, 30);
  void child.stdin.getWriter().write("early\n");
  expect(await readUntil(child.stdout, "got early 30 100")).toContain("got early 30 100");

  const killed = machine.spawn(["cat"], { terminal });
  void killed.stderr.cancel();
  killed.kill("SIGKILL");
  expect((await killed.wait()).signal).toBe("SIGKILL");
  expect(await new Response(killed.stdout).text()).toBe("");
});

test("a host command has its streams and files", async () => {
  const save = async ({ fs, stdin, stdout }) => {
    await fs.writeFile("saved", await stdin.text());
    await stdout.write(await fs.readFile("saved"));
    return 3;
  };
  const machine = await bootSleepy({ commands: { save } });
  expect(await machine.run(["save"], { stdin: LONG_TEXT })).toMatchObject({ stdout: LONG_TEXT, exitCode: 3 });
});

// A module that imports fork runs under Asyncify, whose memories are wiped for reuse.
test.each(["", "(func (drop (call $fork (i32.const 0))))"])(
  "a program that returns has its shared mappings written back %s",
  async (declarations) => {
    const program = wat(
      `(drop (call $openat (i32.const ${AT_FDCWD}) (i32.const 8) (i32.const 4) (i32.const ${O_RDWR}) (i32.const 0) (i32.const 0)))
       (drop (call $mmap (i32.const 4096) (i32.const 3) (i32.const ${PROT_READ | PROT_WRITE}) (i32.const ${MAP_SHARED}) (i32.load (i32.const 0)) (i64.const 0)))
       (i32.store8 (i32.const 4096) (i32.const 0x42))`,
      `(data (i32.const 8) "file") ${declarations}`,
    );
    const machine = await bootSleepy({ files: { program, file: "cat" } });
    expect(await machine.run(["./program"])).toMatchObject({ exitCode: 0, stderr: "" });
    expect(await machine.fs.readFile("file", "utf8")).toBe("Bat");
  },
);

test("a seeded machine is still repeatable", async () => {
  const script = "for i in 1 2 3 4; do (seq 300 | sed s/^/$i/ | tail -n 2) & done; wait; date +%N";
  const outputs = [];
  for (let i = 0; i < 3; i++) outputs.push((await (await bootSleepy({ seed: 4 })).exec(script)).stdout);
  expect(outputs[0]).toContain("4300\n");
  expect(new Set(outputs).size).toBe(1);
});

test("two processes that load the toolchain at once mount it once", async () => {
  const machine = await bootSleepy({ toolchain: true, seed: 1 });
  const load = "/usr/libexec/load-toolchain";
  const { stdout, stderr } = await machine.exec(
    `${load} & ${load}; wait; grep -c /usr/lib/llvm /proc/mounts`,
  );
  expect({ stdout, stderr }).toEqual({ stdout: "1\n", stderr: "" });
});

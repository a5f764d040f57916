import { expect, test } from "vitest";
import { boot } from "kwasi";
import { bootForTest, hostDirectory, isPending, readUntil, settle } from "../support/machines";
import { cProgram } from "../support/programs";

const tool = await cProgram("tool");
const withTool = (options = {}) =>
  bootForTest({ ...options, files: { "/usr/local/bin/tool": tool, ...options.files } });
const ALL_BYTES = Uint8Array.from({ length: 256 }, (_, i) => i);

test("files start at the working directory, belong to the user, and are executable if they are programs", async () => {
  const machine = await bootForTest({
    cwd: "/a/b",
    files: { "c/text": "x", script: "#!/bin/sh\n", "/tool": tool },
  });
  const stats = await Promise.all(
    ["/a/b/c", "/a/b/c/text", "/a/b/script", "/tool"].map((path) => machine.fs.stat(path)),
  );
  expect(stats.map(({ uid, mode }) => [uid, mode & 0o777])).toEqual([
    [1000, 0o755],
    [1000, 0o644],
    [1000, 0o755],
    [1000, 0o755],
  ]);
});

test("a command gets the defaults, the machine's variables and its own, and nothing of the host's", async () => {
  const machine = await withTool({ env: { A: "machine", B: "machine" } });
  const { stdout } = await machine.run(["tool", "env"], {
    env: { B: "command", LANG: undefined },
    cwd: "/tmp",
  });
  expect(stdout.trim().split("\n").sort()).toEqual([
    "A=machine",
    "B=command",
    "HOME=/home/user",
    "LOGNAME=user",
    "PATH=/usr/local/bin:/usr/bin:/bin",
    "PWD=/tmp",
    "SHELL=/bin/sh",
    "USER=user",
  ]);
  expect((await machine.run(["tool", "env"], { env: { ONLY: "this" }, replaceEnv: true })).stdout).toBe(
    "ONLY=this\n",
  );
});

test("a mount may cover the home directory", async () => {
  const over = (mode) => ({ "/home": { type: "host", path: hostDirectory({ other: "" }), mode } });
  const pwd = async (options) => (await (await bootForTest(options)).exec("pwd; ls /home")).stdout;
  for (const mode of ["rw", "cow"])
    expect(await pwd({ mounts: over(mode) })).toBe("/home/user\nother\nuser\n");
  expect(await pwd({ mounts: over("ro"), cwd: "/home" })).toBe("/home\nother\n");
  await expect(boot({ mounts: over("ro") })).rejects.toThrow(/EROFS.*\/home\/user/);
});

test("the user may not do what root may", async () => {
  const machine = await bootForTest();
  expect((await machine.run(["mkdir", "/etc/x"])).stderr).toBe(
    "mkdir: cannot create directory '/etc/x': Permission denied\n",
  );
  expect((await machine.run(["mkdir", "/etc/x"], { user: "root" })).exitCode).toBe(0);
});

test("a missing program gives 127, and one that may not run 126", async () => {
  const machine = await bootForTest({ files: { plain: "text" } });
  expect(await machine.run(["nothing"])).toMatchObject({
    exitCode: 127,
    stderr: "kwasi: nothing: not found\n",
  });
  expect(await machine.run(["./plain"])).toMatchObject({
    exitCode: 126,
    stderr: "kwasi: ./plain: Permission denied\n",
  });
});

test.each([":/bin", "/bin:", "/bin::/usr/bin"])(
  "every colon in PATH separates, so %s has the working directory",
  async (PATH) => {
    const machine = await bootForTest({ files: { local: tool } });
    expect((await machine.run(["local"], { env: { PATH } })).exitCode).toBe(0);
    expect((await machine.run(["local"], { env: { PATH: "/bin" } })).exitCode).toBe(127);
  },
);

test("input may be text, bytes or a stream, and every byte survives", async () => {
  const machine = await bootForTest();
  const generate = async function* () {
    yield "a";
    yield Uint8Array.of(98);
  };
  expect((await machine.run(["cat"], { stdin: "\uFEFFé\r\n" })).stdout).toBe("\uFEFFé\r\n");
  expect((await machine.run(["cat"], { stdin: ALL_BYTES })).stdoutBytes).toEqual(ALL_BYTES);
  expect(
    (await machine.run(["cat"], { stdin: new Blob(["x".repeat(300_000)]).stream() })).stdout,
  ).toHaveLength(300_000);
  expect((await machine.run(["cat"], { stdin: generate() })).stdout).toBe("ab");
});

test("input that a program never asks for is not taken, and a failing source rejects", async () => {
  const machine = await bootForTest();
  let pulls = 0;
  const source = () =>
    new ReadableStream(
      { pull: (controller) => (pulls++, controller.error(new Error("broken"))) },
      { highWaterMark: 0 },
    );
  expect((await machine.run(["ls"], { stdin: source() })).exitCode).toBe(0);
  expect(pulls).toBe(0);
  await expect(machine.run(["cat"], { stdin: source() })).rejects.toThrow("broken");
  expect((await machine.run(["ls"], { stdin: "x".repeat(1 << 20) })).exitCode).toBe(0);
});

test("merged output keeps its order", async () => {
  const result = await (
    await withTool()
  ).run(["tool", "say", "1", "warn", "2", "say", "3"], { mergeStderr: true });
  expect([result.stdout, result.stderr]).toEqual(["1\n2\n3\n", ""]);
});

test("a program waits while nobody reads its output, and gets SIGPIPE when the stream is cancelled", async () => {
  const machine = await bootForTest();
  const child = machine.spawn(["cat", "/dev/zero"]);
  await readUntil(child.stdout, "\0");
  await settle();
  expect(machine.scheduler.kernel.exports.schedule()).toBe(0);
  await child.stdout.cancel();
  expect(await child.wait()).toMatchObject({ exitCode: 141, signal: "SIGPIPE" });
});

test("a writer waits while the program does not read, and gets EPIPE when it has gone", async () => {
  const child = (await withTool()).spawn(["tool", "nap", "1000000"]);
  const writing = child.stdin.getWriter().write(new Uint8Array(1 << 20));
  expect(await isPending(writing)).toBe(true);
  child.kill();
  await expect(writing).rejects.toMatchObject({ code: "EPIPE" });
  expect(await child.wait()).toMatchObject({ exitCode: 143, signal: "SIGTERM" });
});

test("an abort signal kills the command, even one that is aborted already", async () => {
  const machine = await bootForTest();
  const controller = new AbortController();
  const running = machine.run(["cat"], { stdin: new ReadableStream(), signal: controller.signal });
  expect(await isPending(running)).toBe(true);
  controller.abort();
  expect(await running).toMatchObject({ exitCode: 137, signal: "SIGKILL", limit: null });
  expect((await machine.run(["mkdir", "d"], { signal: controller.signal })).signal).toBe("SIGKILL");
  expect(await machine.fs.readdir(".")).toEqual([]);
});

test("endless output ends at its limit", async () => {
  const machine = await bootForTest({ limits: { outputBytes: 100_000 } });
  const result = await machine.run(["cat", "/dev/zero"]);
  expect([result.limit, result.stdoutBytes.length]).toEqual(["outputBytes", 100_000]);
  expect((await machine.run(["cat"], { stdin: "x".repeat(100_000) })).limit).toBe(null);
});

test("commands leave nothing behind, however they end", async () => {
  const machine = await withTool();
  const before = machine.usage();
  await machine.run(["tool", "abort"]);
  await machine.run(["nothing"]);
  await machine.run(["cat"], { stdin: new ReadableStream(), timeoutMs: 10 });
  await machine.spawn(["ls", "/"]).wait();
  await expect(machine.run(["ls"], { cwd: "/missing" })).rejects.toMatchObject({ code: "ENOENT" });
  await settle();
  expect(machine.usage()).toEqual(before);
});

test.each([
  [{ limits: { timeoutMS: 1 } }, /unknown limit "timeoutMS"/],
  [{ limits: { diskBytes: -1 } }, /diskBytes must be a number from/],
  [{ file: {} }, /unknown boot option "file"/],
  [{ user: "nobody" }, /unknown user/],
  [{ files: { a: 1 } }, /files\["a"\] must be text or bytes/],
  [{ files: { a: "", "a/b": "" } }, /EEXIST/],
  [{ mounts: { "/m": { type: "host", path: "/no/such/place" } } }, /ENOENT.*\/no\/such\/place/],
  [{ mounts: { "/m": { type: "floppy" } } }, /unknown mount type "floppy"/],
  [{ mounts: { m: { type: "host", path: "." } } }, /absolute path/],
])("boot refuses %j", async (options, message) => {
  await expect(boot(options)).rejects.toThrow(message);
});

test("misuse of a machine rejects, and says why", async () => {
  const machine = await bootForTest();
  await expect(machine.run("ls")).rejects.toThrow("argv must be an array");
  await expect(machine.run(["ls", "a\0b"])).rejects.toThrow("argv[1] must not contain a NUL");
  await expect(machine.run(["ls"], { timeout: 1 })).rejects.toThrow('unknown command option "timeout"');
  await expect(machine.install("../x", tool)).rejects.toThrow("cannot be the name of a program");
  await machine[Symbol.asyncDispose]();
  await expect(machine.run(["ls"])).rejects.toThrow("the machine is closed");
  await expect(machine.fs.stat("/")).rejects.toThrow("the machine is closed");
});

test("an install that does not fit leaves the old program", async () => {
  const machine = await bootForTest({ limits: { diskBytes: 1 << 20 } });
  await machine.install("tool", tool);
  await expect(machine.install("tool", new Uint8Array(2 << 20))).rejects.toMatchObject({ code: "ENOSPC" });
  expect(await machine.fs.readdir("/usr/local/bin")).toEqual(["tool"]);
  expect((await machine.run(["tool", "say", "old"])).stdout).toBe("old\n");
});

test("a command fails, and does not reject, when a guest has removed the working directory", async () => {
  const machine = await bootForTest({ cwd: "/tmp/job" });
  await machine.exec('rmdir "$PWD"');
  expect(await machine.run(["ls"])).toMatchObject({
    exitCode: 126,
    stderr: "kwasi: ls: cannot enter /tmp/job: No such file or directory\n",
  });
});

test("polling for a file lets the program that makes it run", async () => {
  const machine = await bootForTest();
  const running = machine.exec("sleep 0.1; touch ready");
  while (!(await machine.fs.readdir(".")).includes("ready"));
  expect((await running).exitCode).toBe(0);
});

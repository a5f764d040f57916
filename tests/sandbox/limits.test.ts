/** Each kind of runaway stops, and the machine then runs the next command. */
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { bootForTest, settle } from "../support/machines";
import { cProgram, ENGINES, wat } from "../support/programs";

const tool = await cProgram("tool");
const MIB = 1 << 20;

/** Runs as root, who must be no less bound. */
async function runaway(script, limits, options = {}) {
  const machine = await bootForTest({
    user: "root",
    cwd: "/tmp",
    limits,
    ...options,
    files: { "/usr/local/bin/tool": tool, ...options.files },
  });
  const before = machine.usage();
  const result = await machine.exec(script);
  expect(await machine.exec("rm -rf /tmp/*; echo next", { timeoutMs: 60_000 })).toMatchObject({
    stdout: "next\n",
    limit: null,
  });
  await settle();
  expect(machine.usage()).toEqual(before);
  return result;
}

test("endless forking gets EAGAIN", async () => {
  const { stderr } = await runaway("(while :; do sleep 1000 & done); kill -9 0", { processes: 40 });
  expect(stderr).toMatch(/Resource temporarily unavailable/);
});

test("a fork bomb is held at the default limits until its time is up", async () => {
  const { limit } = await runaway(
    "bomb() { while :; do (bomb &) 2> /dev/null; done; }; (bomb &); sleep 1000",
    { timeoutMs: 3000 },
  );
  expect(limit).toBe("timeoutMs");
});

test("endless output ends at the default limit", async () => {
  const { limit, stdoutBytes } = await runaway("yes", {});
  expect([limit, stdoutBytes.length]).toEqual(["outputBytes", 64 * MIB]);
});

test("a limit on output that was asked for holds for spawn too", async () => {
  const child = (await bootForTest({ limits: { outputBytes: 1000 } })).spawn(["yes"]);
  expect([(await new Response(child.stdout).text()).length, (await child.wait()).limit]).toEqual([
    1000,
    "outputBytes",
  ]);
});

test("a full disk is ENOSPC, also on a tmpfs that root mounts", async () => {
  const { stderr } = await runaway(
    "cat /dev/zero > a; rm a; mkdir m; mount -t tmpfs none m; cat /dev/zero > m/b; umount m",
    { diskBytes: 8 * MIB },
  );
  expect(stderr).toBe("cat: write error: No space left on device\n".repeat(2));
});

test("a bundled program that hogs memory ends its command", async () => {
  expect(await runaway("x=x; while :; do x=$x$x; done", { memoryBytes: 64 * MIB })).toMatchObject({
    limit: "memoryBytes",
    exitCode: 137,
  });
});

test.each([150, 200, 250])("a bundled program that overflows a stack of %i KiB dies alone", (size) => {
  const script = "(f() for i in 1; do echo > /dev/null; f; done; f); echo $?";
  const args = [`--stack-size=${size}`, "dist/host/node/bundled-cli.js", "-c", script];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(stdout, stderr).toBe("139\n");
});

describe.each(ENGINES)("on %s", (engine) => {
  test("stock programs share one limit on memory, and malloc fails at it", async () => {
    // The virtual clock puts these in order: both start, one takes all, and the other tries.
    const script = "tool nap 1000 hog nap 5000 & tool nap 2000 hog; wait";
    const { stdout, stderr } = await runaway(script, { memoryBytes: 64 * MIB }, { engine, seed: 1 });
    const taken = stdout.trim().split("\n").map(Number);
    expect(taken).toHaveLength(2);
    expect(taken[0]).toBeGreaterThan(50);
    expect(
      taken.reduce((a, b) => a + b),
      stderr,
    ).toBeLessThan(64);
  });

  test("a module that asks for too much from the start, in memory or in tables, does not run", async () => {
    const files = {
      "/big": wat("(drop (table.grow (ref.null func) (i32.const 1)))", "(table 9000000 funcref)"),
    };
    expect(await runaway("/big", { memoryBytes: 64 * MIB }, { engine, files })).toMatchObject({
      exitCode: 126,
      stderr: "kwasi: /big: Cannot allocate memory\n",
    });
  });

  test("a time-out ends every descendant, even one that has left the session and ignores signals", async () => {
    const script =
      "trap '' TERM HUP; setsid tool spin < /dev/null > /dev/null 2>&1 & (sleep 1000 &); while :; do :; done";
    expect(await runaway(script, { timeoutMs: 1500 }, { engine })).toMatchObject({
      limit: "timeoutMs",
      exitCode: 124,
    });
  });
});

test.each([
  ["functions", "f() { f; }; f"],
  ["eval", `e='eval "$e"'; eval "$e"`],
  ["subshells", "f() { (f); }; f"],
  ["parentheses", `echo $((${"(".repeat(20_000)}1${")".repeat(20_000)}))`],
  ["scripts", "echo 'sh ./s; exit' > s; sh ./s"],
])("deep nesting of %s fails with a message", async (_, script) => {
  const { exitCode, signal, stderr } = await runaway(script, { processes: 200 });
  expect([exitCode > 0, signal, stderr.includes("kwasi:"), stderr !== ""]).toEqual([true, null, false, true]);
});

const LETTERS = "head -c 600000 /dev/zero | tr '\\0' a";
const WHOLE = "v=$(cat f)";

test.each([
  "sed ':a;y/ab/ba/;ba' f",
  `${WHOLE}; while :; do w=\${v^^}; done`,
  `awk '{ while (1) split($0, x, "") }' f`,
  `${WHOLE}; : \${v//a*x/b}`,
  `${WHOLE}; p=\${v:0:300000}b; case $v in *"$p"*) ;; esac`,
])("the time limit ends %s, whose every step is long", async (script) => {
  const machine = await bootForTest({ files: { script } });
  await machine.exec(`${LETTERS} > f`);
  expect(await machine.exec("bash script", { timeoutMs: 300 })).toMatchObject({
    exitCode: 124,
    limit: "timeoutMs",
    stderr: "",
  });
  expect((await machine.exec("echo next")).stdout).toBe("next\n");
});

test("directories nest until the disk is full, and can be removed again", async () => {
  const { stderr } = await runaway("while mkdir d && cd -P d; do :; done", { diskBytes: MIB });
  expect(stderr).toMatch(/No space left on device/);
});

test("an abort ends every descendant", async () => {
  const machine = await bootForTest();
  const result = await machine.exec("sleep 1000 > /dev/null 2>&1 & sleep 1000", {
    signal: AbortSignal.timeout(200),
  });
  await settle();
  expect([result.signal, machine.usage().Processes]).toEqual(["SIGKILL", 0]);
});

test("root can neither mount a host path nor unmount one", async () => {
  const machine = await bootForTest({
    user: "root",
    mounts: { "/m": { type: "host", path: "tests/sandbox" } },
  });
  const { stdout } = await machine.exec(
    "mount -t hostfs / /mnt || echo refused; umount /m || echo refused; ls /mnt",
  );
  expect(stdout).toBe("refused\nrefused\n");
});

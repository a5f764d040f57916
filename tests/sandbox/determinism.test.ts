import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { boot } from "kwasi";
import { bootForTest, readAll } from "../support/machines";
import { prepared } from "../support/reference";
import { cProgram, ENGINES } from "../support/programs";

const tool = await cProgram("tool");

const RACY = `
  echo 0 > n
  for job in a b c; do (for i in 1 2 3; do read n < n; echo $((n + 1)) > n; echo $job$i; done) & done
  tool count x & tool count y | cat & cat
  wait; cat n; date +%N; od -An -N4 -tx1 /dev/urandom; ls -fi; sh -c 'echo $$'`;

async function runOnce(options, script = RACY) {
  const machine = await boot({ ...options, files: { "/usr/local/bin/tool": tool } });
  const { stdout, stderr } = await machine.exec(script, { stdin: "input\n" });
  await machine.close();
  expect(stderr).toBe("");
  return stdout;
}

test("a racy script with stock programs in it gives the same output 100 times, on every engine", async () => {
  const outputs = new Set();
  for (const engine of ENGINES)
    for (let run = 0; run < 100; run++) outputs.add(await runOnce({ seed: 1, engine }));
  expect([...outputs]).toEqual([expect.stringMatching(/x4 \d+\n/)]);
}, 300_000);

test("a host command's writes fall in the same places however quickly real time passes", async () => {
  const say = async ({ args, stdout }) => {
    for (let i = 0; i < 3; i++) await stdout.write(args[0]);
  };
  const script = "say a & say b & for i in $(seq 60); do echo -n .; done; wait";
  let time = performance.now();
  const clock = vi.spyOn(performance, "now");
  onTestFinished(() => clock.mockRestore());
  const outputs = [];
  // The event loop's regular turn then comes never, or after nearly every time slice.
  for (const step of [0, 3]) {
    clock.mockImplementation(() => (time += step));
    outputs.push(await runOnce({ seed: 1, commands: { say } }, script));
  }
  expect(outputs[0]).toHaveLength(66);
  expect(outputs[1]).toBe(outputs[0]);
});

test("different seeds interleave differently, so a lost update can be searched for and replayed", async () => {
  const script = "echo 0 > n; for job in a b; do (read n < n; echo $((n + 1)) > n) & done; wait; cat n";
  const results = [];
  for (let seed = 0; seed < 60; seed++) results.push(await runOnce({ seed }, script));
  expect(new Set(results)).toEqual(new Set(["1\n", "2\n"]));
  expect(await runOnce({ seed: results.indexOf("1\n") }, script)).toBe("1\n");
});

test("the clock jumps when everything sleeps, and in order", async () => {
  const script =
    "start=$(date +%s); (sleep 86400; echo day) & (sleep 600; echo minutes) & wait; echo $(($(date +%s) - start))";
  expect(await runOnce({ seed: 1 }, script)).toBe("minutes\nday\n86400\n");
});

test("the clock also moves for a program that only spins", async () => {
  expect(await runOnce({ seed: 1 }, "timeout 0.2 tool spin; echo $?")).toBe("124\n");
});

test("the time limit is real time", async () => {
  const machine = await bootForTest({ seed: 1 });
  expect((await machine.exec("while sleep 1000; do :; done", { timeoutMs: 300 })).limit).toBe("timeoutMs");
});

test("two checkouts of one tree look alike, whatever order they were made in", async () => {
  const look = (names) => {
    const path = prepared(
      `for n in ${names}; do mkdir $n; echo $n > $n/f; done; touch -d 2020-01-01 */f * .`,
    );
    return runOnce(
      { seed: 1, cwd: "/w", mounts: { "/w": { type: "host", path, mode: "cow" } } },
      "ls -fiR; stat -c '%n %i %b %X %Y %Z' . * */f",
    );
  };
  expect(await look("c a b")).toBe(await look("b c a"));
});

test("without a seed, randomness differs", async () => {
  const random = () => runOnce({}, "od -An -N16 -tx1 /dev/urandom");
  expect(await random()).not.toBe(await random());
});

const BACKGROUND = "(while :; do date +%s.%N >> log; sleep 0.25; done) >/dev/null 2>&1 &";

test("a background job stands still between calls, however long the host takes", async () => {
  async function history(between) {
    const machine = await bootForTest({ seed: 3 });
    await machine.exec(BACKGROUND);
    await between();
    for (let i = 0; i < 100; i++) await machine.fs.writeFile("other", "");
    await between();
    const twin = await machine.clone();
    onTestFinished(() => twin.close());
    await between();
    const script = "sleep 1; date +%s.%N; cat log";
    return [(await machine.exec(script)).stdout, (await twin.exec(script)).stdout];
  }
  const hurried = await history(() => undefined);
  expect(hurried[0].split("\n").length).toBeGreaterThan(4);
  expect(hurried[1]).toBe(hurried[0]);
  expect(await history(() => setTimeout(50))).toEqual(hurried);
});

test("a machine can be cloned wherever its background job was left", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const machine = await bootForTest({ seed });
    await machine.exec("(while :; do /bin/true; done) >/dev/null 2>&1 & /bin/true");
    const twin = await machine.clone();
    onTestFinished(() => twin.close());
    expect((await twin.exec("echo $$")).stdout).toBe((await machine.exec("echo $$")).stdout);
  }
});

test("a spawned command's output can be read after it has ended", async () => {
  const machine = await bootForTest({ seed: 1 });
  const child = machine.spawn(["sh", "-c", "(sleep 5; echo late) &"]);
  await child.wait();
  expect(await readAll(child.stdout)).toBe("late\n");
});

test("tracing and inspecting change nothing", async () => {
  const machine = await bootForTest({ seed: 1, files: { "/usr/local/bin/tool": tool } });
  let count = 0;
  machine.trace(() => void (++count % 100 === 0 && machine.inspect()), { host: true });
  const { stdout } = await machine.exec(RACY, { stdin: "input\n" });
  expect(count).toBeGreaterThan(1000);
  expect(stdout).toBe(await runOnce({ seed: 1 }));
});

import { expect, test } from "vitest";
import { boot } from "kwasi";
import { bootForTest } from "../support/machines";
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

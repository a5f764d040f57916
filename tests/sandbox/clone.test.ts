import { expect, onTestFinished, test } from "vitest";
import { bootForTest, hostDirectory, isPending, readUntil, settle } from "../support/machines";
import { cProgram } from "../support/programs";

async function cloneOf(machine, options) {
  const clone = await machine.clone(options);
  onTestFinished(() => clone.close());
  return clone;
}

const output = async (machine, script) => (await machine.exec(script, { mergeStderr: true })).stdout;

test("a clone has the same files and settings, and then goes its own way", async () => {
  const machine = await bootForTest({
    cwd: "/w",
    env: { A: "b" },
    files: { f: "start\n", tool: await cProgram("tool") },
  });
  await machine.exec("./tool");
  const clone = await cloneOf(machine);
  await machine.exec("echo one >> f");
  await machine.close();
  expect(await output(clone, "echo two >> f; ./tool show f; echo $A $PWD")).toBe("start\ntwo\nb /w\n");
});

test("a clone is whole and can grow, however full the kernel's memory was", async () => {
  const machine = await bootForTest();
  const piece = (i) => Buffer.alloc(100_000, `piece ${i} `);
  for (let count = 1; count <= 25; count++) {
    await machine.fs.writeFile(`${count}`, piece(count));
    await using clone = await machine.clone();
    await clone.fs.writeFile("large", Buffer.alloc(5 << 20, "large"));
    for (let i = 1; i <= count; i++) expect(piece(i).equals(await clone.fs.readFile(`${i}`))).toBe(true);
  }
});

test("a sleeping process lives on in both, with its own state", async () => {
  const machine = await bootForTest();
  await machine.exec(
    "mkfifo in out; (n=0; while read step < in; do n=$((n + step)); echo $n > out; done) > /dev/null 2>&1 &",
  );
  const add = (which, step) => output(which, `echo ${step} > in; cat out`);
  expect(await add(machine, 5)).toBe("5\n");
  const clone = await cloneOf(machine);
  expect([await add(clone, 1), await add(machine, 10), await add(await cloneOf(clone), 1)]).toEqual([
    "6\n",
    "15\n",
    "7\n",
  ]);
});

test("a process that the host is talking to stays with the original, and its copy is left alone", async () => {
  const machine = await bootForTest();
  const child = machine.spawn([
    "sh",
    "-c",
    "trap 'echo lost; touch signalled' USR1; echo ready; while :; do read line && echo got $line; done",
  ]);
  await readUntil(child.stdout, "ready");
  const clone = await cloneOf(machine);
  expect(
    await output(
      clone,
      `kill -USR1 ${child.pid}; until [ -e signalled ]; do sleep 0.01; done; kill -0 ${child.pid} && echo alive`,
    ),
  ).toBe("alive\n");
  await child.stdin.getWriter().write("x\n");
  expect(await readUntil(child.stdout, "got x")).not.toContain("lost");
  expect(await isPending(child.wait())).toBe(true);
});

test("a copied process keeps its time limit", async () => {
  const machine = await bootForTest();
  await machine.exec("sleep 1000 > /dev/null 2>&1 & echo $! > pid", { timeoutMs: 1500 });
  const clone = await cloneOf(machine);
  expect(await output(clone, "while kill -0 $(cat pid) 2> /dev/null; do sleep 0.05; done; echo gone")).toBe(
    "gone\n",
  );
  await settle();
  expect(clone.usage().MemoryBytes).toBe(0);
});

test("read-only and cow mounts come along, even when the original is closed", async () => {
  const path = hostDirectory({ "d/f": "lower\n" });
  const machine = await bootForTest({
    mounts: { "/ro": { type: "host", path }, "/cow": { type: "host", path, mode: "cow" } },
  });
  await machine.exec("cat /ro/d/f; echo before > /cow/a");
  const clone = await cloneOf(machine);
  await machine.exec("rm -r /cow/d");
  await machine.close();
  expect(await output(clone, "cat /ro/d/f /cow/d/f /cow/a")).toBe("lower\nlower\nbefore\n");
  expect(await clone.changes("/cow")).toEqual([{ path: "a", kind: "added" }]);
});

test("clones of a seeded machine agree, unless they are given other seeds", async () => {
  const machine = await bootForTest({ seed: 1 });
  const random = async (options) =>
    output(await cloneOf(machine, options), "od -An -N8 -tx1 /dev/urandom; date +%N");
  expect(await random()).toBe(await random());
  expect(await random({ seed: 2 })).not.toBe(await random({ seed: 3 }));
});

test("what cannot be copied is refused by name", async () => {
  const writable = await bootForTest({
    mounts: { "/m": { type: "host", path: hostDirectory(), mode: "rw" } },
  });
  await expect(writable.clone()).rejects.toThrow("/m is a writable host mount");

  const machine = await bootForTest({ files: { tool: await cProgram("tool") } });
  const child = machine.spawn(["./tool", "say", "up", "show", "-"]);
  await readUntil(child.stdout, "up");
  await expect(machine.clone()).rejects.toThrow(`process ${child.pid} is running a stock program`);
  child.kill();
  await cloneOf(machine);
});

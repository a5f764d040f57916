/** Bundled processes that outnumber the instances there is room for. */
import { expect, onTestFinished, test, vi } from "vitest";
import { Machine } from "#dist/host/api/machine.js";
import { nodePlatform } from "#dist/host/node/platform.js";

async function bootWithRoomFor(residentsMax, options = {}) {
  const machine = await Machine.boot({ ...nodePlatform, residentsMax }, options);
  onTestFinished(() => machine.close());
  return machine;
}

/** Counts the instances made from now on, and refuses more than `room` of them as V8 would. */
function watchInstances(room = Infinity) {
  const { Instance } = WebAssembly;
  const counts = { made: 0, refused: 0 };
  const spy = vi.spyOn(WebAssembly, "Instance").mockImplementation(function (module, imports) {
    if (counts.made < room) return (counts.made++, new Instance(module, imports));
    counts.refused++;
    throw new RangeError("Out of memory: Cannot allocate Wasm memory for new instance");
  });
  onTestFinished(() => spy.mockRestore());
  return counts;
}

const output = async (machine, script) => (await machine.exec(script, { mergeStderr: true })).stdout;

const ADD_ONE = "| while read n; do echo $((n + 1)); done";
/** The first stage waits for the last, so that all are alive at once. It needs the FIFO `go`, and only the base pack. */
const LONG_PIPELINE = `{ read _ < go; printf '%s\\n' 1 2 3; } ${ADD_ONE.repeat(200)} | { echo > go; cat; }`;

test("200 processes run on a few instances", async () => {
  const machine = await bootWithRoomFor(3);
  await machine.exec("mkfifo go");
  const counts = watchInstances();
  expect(await output(machine, LONG_PIPELINE)).toBe("201\n202\n203\n");
  expect(counts.made).toBeLessThanOrEqual(3);
});

test("each further pack adds at most one instance to those", async () => {
  const machine = await bootWithRoomFor(3);
  const counts = watchInstances();
  const stages = "| cat | tr 1 1 | gzip | gunzip | dd status=none ".repeat(10);
  expect(await output(machine, `seq 30000 ${stages} | tail -n 1`)).toBe("30000\n");
  expect(counts.made).toBeLessThanOrEqual(3 + 3);
});

test("a process keeps a deep stack and a grown heap while others are swapped", async () => {
  const machine = await bootWithRoomFor(1);
  const script = `
    down() { if [ $1 -gt 0 ]; then echo $(($1 + $(down $(($1 - 1))))); else echo 0; fi; }
    down 60
    seq 500000 | awk '{ seen[$1] } END { for (n in seen) print n }' | sort -n | tail -n 1`;
  expect(await output(machine, script)).toBe(`${(60 * 61) / 2}\n500000\n`);
});

test("a clone has the swapped processes too, each with its own state", async () => {
  const machine = await bootWithRoomFor(2);
  await machine.exec(`mkfifo out; for i in $(seq 20); do
    mkfifo in$i; (n=$i; while read step < in$i; do echo $((n += step)) > out; done) > /dev/null 2>&1 &
  done`);
  const add = (which, step) => output(which, `for i in 1 10 20; do echo ${step} > in$i; cat out; done`);
  const clone = await machine.clone();
  onTestFinished(() => clone.close());
  expect(await add(clone, 100)).toBe("101\n110\n120\n");
  expect(await add(machine, 1)).toBe("2\n11\n21\n");
  expect(await add(clone, 100)).toBe("201\n210\n220\n");
});

test("swapping does not change a seeded run", async () => {
  const script =
    "for i in $(seq 30); do (for j in 1 2 3; do seq 300 > /dev/null; echo $i; done) & done; wait";
  const [roomy, cramped] = [await bootWithRoomFor(100, { seed: 7 }), await bootWithRoomFor(1, { seed: 7 })];
  expect(await output(cramped, script)).toBe(await output(roomy, script));
});

test("processes are swapped out when the engine refuses another memory", async () => {
  const machine = await bootWithRoomFor(Infinity);
  await machine.exec("mkfifo go");
  const counts = watchInstances(2);
  expect(await output(machine, LONG_PIPELINE)).toBe("201\n202\n203\n");
  expect(counts.refused).toBeGreaterThan(0);
});

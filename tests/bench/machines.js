/** What a machine costs to keep, to throw away and to clone. It needs `node --expose-gc`. */
import { setTimeout } from "node:timers/promises";
import { boot } from "kwasi";
import { median, printTable, ROUNDS, timed, times } from "./measure.js";

const MIB = 1 << 20;

/** Resident memory, once the collector has let go of all that it can. */
export async function residentMemory() {
  for (let i = 0; i < 3; i++) {
    globalThis.gc();
    await setTimeout(100);
  }
  return process.memoryUsage.rss() / MIB;
}

async function bootAndRun() {
  const machine = await boot();
  const { stdout } = await machine.exec("echo hello | tr a-z A-Z");
  if (stdout !== "HELLO\n") throw new Error(`a machine printed ${JSON.stringify(stdout)}`);
  return machine;
}

async function cycles() {
  const [resident, each] = [{}, {}];
  for (let done = 500; done <= 2000; done += 500) {
    const [milliseconds] = await timed(async () => {
      for (let i = 0; i < 500; i++) await (await bootAndRun()).close();
    });
    resident[done] = await residentMemory();
    each[done] = (milliseconds / 500).toFixed(1);
  }
  printTable("After so many cycles of boot, pipeline and close", {
    "resident MiB": resident,
    "milliseconds a cycle": each,
  });
}

async function idle() {
  const before = await residentMemory();
  const machines = [];
  while (machines.length < 200) machines.push(await bootAndRun());
  const added = (await residentMemory()) - before;
  for (const machine of machines) await machine.close();
  printTable("Idle machines that have each run a pipeline: resident MiB added", {
    "200 machines": { all: added, each: (added / machines.length).toFixed(2) },
  });
}

async function cloning() {
  const files = {};
  for (let i = 0; i < 10_000; i++) files[`dir${i % 100}/file${i}.txt`] = `This is file ${i}.\n`;
  const [writing, copying] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const [written, machine] = await timed(() => boot({ files }));
    const [copied, clone] = await timed(() => machine.clone());
    const { stdout } = await clone.exec("cat dir*/* | wc -l");
    if (stdout !== "10000\n") throw new Error("the clone lacks some files");
    await Promise.all([machine.close(), clone.close()]);
    writing.push(written);
    copying.push(copied);
  }
  const [written, cloned] = [writing, copying].map(median);
  printTable("A machine with 10,000 small files", {
    milliseconds: { written: written.toFixed(1), cloned: cloned.toFixed(1), ratio: times(written / cloned) },
  });
}

export async function machines() {
  await (await bootAndRun()).close();
  await idle();
  await cycles();
  await cloning();
}

/** What a disk holds after a crash. crash.long.test.ts tries many more points. */
import { MemoryDevice } from "kwasi";
import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { e2fsTest, FLUSH, mounted, randomNumbers, RecordingDevice } from "../support/disks";
import { checkCrashes, crashes, faultsOn, record, small, spread } from "./crashes";

e2fsTest("after a crash at any of 25 points, both kwasi and e2fsck recover all that was promised", () =>
  checkCrashes(small(), { rounds: 14, count: 25, seed: 5 }),
);

test("a read-only mount sees a crashed image recovered, and a crash during recovery loses nothing", async () => {
  const image = small();
  const workload = await record(image, 24, 3);
  const { log } = workload.device;
  const random = randomNumbers(3);
  for (const { point, crashed } of crashes(image, log, spread(40, log.length), random)) {
    const device = new RecordingDevice(crashed.slice());
    expect(await faultsOn(device, workload, point, "ro")).toEqual([]);
    expect(device.log).toEqual([]);
    await faultsOn(device, workload, point, "rw");
    for (const again of crashes(crashed, device.log, spread(4, device.log.length), random))
      expect(await faultsOn(new MemoryDevice(again.crashed), workload, point, "rw")).toEqual([]);
  }
});

test("what is appended after a truncation is there with its size, whichever write a crash loses", async () => {
  const device = new RecordingDevice(small());
  const { p } = await mounted(device, { seed: 1 });
  const fd = p.open("f", F.O_WRONLY | F.O_CREAT | F.O_APPEND);
  p.write(fd, "a".repeat(900));
  p.ftruncate(fd, 3);
  p.call("fsync", fd);
  const image = device.bytes.slice();
  device.log = [];
  p.write(fd, "bbb");
  p.call("fsync", fd);

  const { log } = device;
  const outcomes = new Set();
  for (const lost of log.filter((entry) => entry !== FLUSH)) {
    const nextFlush = log.indexOf(FLUSH, log.indexOf(lost));
    const crashed = new MemoryDevice(image.slice());
    for (const entry of log.slice(0, nextFlush < 0 ? log.length : nextFlush))
      if (entry !== FLUSH && entry !== lost) crashed.write(entry.bytes, entry.position);
    outcomes.add((await mounted(crashed)).p.readFile("f"));
  }
  expect([...outcomes]).toEqual(["aaa", "aaabbb"]);
});

test("these checks do fail on a device that ignores flushes", async () => {
  const image = small();
  const workload = await record(image, 10, 4);
  const log = workload.device.log.map((entry) => (entry === FLUSH ? { position: 0, bytes: [] } : entry));
  let failures = 0;
  for (const { point, crashed } of crashes(image, log, spread(20, log.length), randomNumbers(4))) {
    const faults = await faultsOn(new MemoryDevice(crashed), workload, point, "rw").catch((error) => [error]);
    if (faults.length > 0) failures++;
  }
  expect(failures).toBeGreaterThan(10);
});

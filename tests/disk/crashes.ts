/** Cuts the device off in the middle of a workload, and checks what is left once the log has been replayed. */
import { readFileSync, writeFileSync } from "node:fs";
import { boot, MemoryDevice } from "kwasi";
import { expect } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import {
  E2FS_ENVIRONMENT,
  findingsIn,
  FLUSH,
  formatted,
  MEBIBYTE,
  MOUNT,
  mounted,
  pattern,
  randomNumbers,
  readWhole,
  RecordingDevice,
} from "../support/disks";
import { hostDirectory } from "../support/machines";
import { errnoOf, TestProcess } from "../support/process";
import { spawnSync } from "../support/spawn";

const SECTOR = 512;
const BATCH = 25;

/** Runs file operations, and notes for each point in the device's log what has been promised by then. */
class Workload {
  /** `{ name, length, from, until }`: between those points the file is there, with at least that much. */
  promises = [];
  /** For each version of "config", the points at which it may first be seen, and after which no older may. */
  versions = [];

  constructor(p, device, seed) {
    Object.assign(this, { p, device, random: randomNumbers(seed) });
  }

  get now() {
    return this.device.log.length;
  }

  /** Every file holds the pattern of its last component, so any stale or misplaced block shows. */
  append(fd, path, length) {
    return this.p.write(fd, pattern(keyOf(path), length, this.p.fstat(fd).size));
  }

  fsync(fd, name) {
    this.p.call("fsync", fd);
    this.promises.push({ name, length: this.p.fstat(fd).size, from: this.now, until: Infinity });
  }

  /** The file is about to lose its name or some of its contents. */
  withdraw(name) {
    for (const promise of this.promises)
      if (promise.name === name) promise.until = Math.min(promise.until, this.now);
  }

  open = (name) => this.p.open(name, F.O_RDWR | F.O_CREAT | F.O_APPEND);

  write(name, length, { sync }) {
    const fd = this.open(name);
    this.append(fd, name, length);
    if (sync) this.fsync(fd, name);
    this.p.close(fd);
  }

  remove(name) {
    this.withdraw(name);
    errnoOf(() => this.p.unlink(name));
  }

  replaceConfig() {
    const { p } = this;
    const fd = p.create("config.new");
    p.write(fd, configText(this.versions.length));
    p.call("fsync", fd);
    p.close(fd);
    const version = { possible: this.now, certain: Infinity };
    this.versions.push(version);
    p.rename("config.new", "config");
    if (this.random(2)) return;
    p.call("sync");
    version.certain = this.now;
  }

  shorten(name) {
    this.withdraw(name);
    const fd = this.open(name);
    this.p.ftruncate(fd, this.random(this.p.fstat(fd).size));
    this.p.close(fd);
  }

  /** Two files grow side by side, so that their blocks are moved together. */
  interleave(round) {
    const names = [`left${round % 2}`, `right${round % 2}`];
    names.forEach((name) => this.remove(name));
    const fds = names.map(this.open);
    for (let i = 0; i < 30; i++) fds.forEach((fd, side) => this.append(fd, names[side], 3000));
    this.fsync(fds[0], names[0]);
    fds.forEach(this.p.close);
  }

  /** Enough directories to overflow a transaction. Their blocks are then freed, for file data to take. */
  churnDirectories() {
    const { p } = this;
    p.mkdir("many");
    for (let i = 0; i < 300; i++) p.mkdir(`many/${i}`);
    for (let i = 0; i < 300; i++) p.rmdir(`many/${i}`);
    p.rmdir("many");
  }

  /** On a full disk, freeing a file takes several transactions. */
  fillAndEmpty() {
    const fd = this.open("filler");
    while (errnoOf(() => this.append(fd, "filler", 150_000)) === "OK");
    this.p.ftruncate(fd, 20_000);
    this.append(fd, "filler", 100_000);
    this.p.close(fd);
    this.remove("filler");
  }

  run(rounds) {
    const { p, random } = this;
    const log = this.open("log");
    const orphans = [];
    p.mkdir("d0");
    for (let round = 0; round < rounds; round++) {
      const name = `file${random(8)}`;
      if (random(3) === 0) this.remove(name);
      this.write(name, random(4) ? random(6000) : 30_000 + random(30_000), { sync: random(3) > 0 });
      if (random(3) === 0) this.shorten(`file${random(8)}`);
      if (random(2)) this.replaceConfig();
      this.append(log, "log", random(900));
      if (random(2)) this.fsync(log, "log");

      p.rename(`d${round}`, `d${round + 1}`);
      this.write(`d${round + 1}/note${round}`, random(2000), { sync: false });
      p.symlink("x".repeat(1 + random(100)), `d${round + 1}/link${round}`);
      if (round >= 5)
        [`note${round - 5}`, `link${round - 5}`].forEach((old) => p.unlink(`d${round + 1}/${old}`));

      orphans.push(this.open("orphan"));
      p.unlink("orphan");
      this.append(orphans.at(-1), "orphan", random(20_000));
      if (orphans.length > 3) p.close(orphans.splice(random(4), 1)[0]);

      if (round % 16 === 5) this.interleave(round);
      if (round === 10) this.churnDirectories();
      if (round === 12) this.fillAndEmpty();
    }
  }

  /** What is wrong with the files that `p` sees, after a crash at `point`. */
  faults(p, point) {
    const files = new Map(filesUnder(p, "."));
    const faults = [];
    for (const [path, bytes] of files) {
      if (!path.startsWith("config") && !bytes.equals(pattern(keyOf(path), bytes.length)))
        faults.push(`${path} has foreign bytes`);
    }
    for (const { name, length, from, until } of this.promises) {
      if (point >= from && point <= until && !(files.get(name)?.length >= length))
        faults.push(`${name} is not whole`);
    }
    const oldest = this.versions.findLastIndex(({ certain }) => certain <= point);
    const newest = this.versions.findLastIndex(({ possible }) => possible <= point);
    const config = files.get("config");
    const version = config ? parseInt(config.toString("latin1", 0, 9)) : -1;
    if (!(version >= oldest && version <= newest) || (config && !config.equals(configText(version))))
      faults.push(`config is not a whole version from ${oldest} to ${newest}`);
    return faults;
  }
}

const keyOf = (path) => path.split("/").at(-1);
const configText = (version) => Buffer.from(`${version} `.repeat(300 + ((version * 677) % 1500)));

function filesUnder(p, directory) {
  return p
    .entries(directory)
    .slice(2)
    .flatMap(({ name, type }) => {
      const path = directory === "." ? name : `${directory}/${name}`;
      if (name === "lost+found" || name === "many") return [];
      return type === 4 ? filesUnder(p, path) : type === 8 ? [[path, readWhole(p, path)]] : [];
    });
}

export async function record(image, rounds, seed) {
  const device = new RecordingDevice(new Uint8Array(image));
  const { machine, p } = await mounted(device, { seed });
  const workload = new Workload(p, device, seed);
  workload.run(rounds);
  await machine.close();
  return workload;
}

/**
 * Yields the image after a crash at each of `points`, which ascend. Of the writes since the last flush,
 * some are lost, some arrive in part, and all arrive in any order.
 */
export function* crashes(image, log, points, random) {
  const safe = new Uint8Array(image);
  let flushed = 0;
  for (const point of points) {
    const lastFlush = log.lastIndexOf(FLUSH, point - 1);
    for (; point > 0 && flushed <= lastFlush; flushed++)
      if (log[flushed] !== FLUSH) safe.set(log[flushed].bytes, log[flushed].position);
    const crashed = safe.slice();
    const pending = log.slice(flushed, point);
    const lossInTen = [0, 1, 5, 9][random(4)];
    while (pending.length > 0) {
      const [{ position, bytes }] = pending.splice(random(pending.length), 1);
      if (random(10) < lossInTen) continue;
      const isTorn = lossInTen > 0 && random(5) === 0;
      for (let at = 0; at < bytes.length; at += SECTOR)
        if (!isTorn || random(2)) crashed.set(bytes.subarray(at, at + SECTOR), position + at);
    }
    yield { point, crashed };
  }
}

export const spread = (count, length) =>
  Array.from({ length: count }, (_, i) => Math.floor(((i + 1) * length) / count));

/** Mounts the device, which replays its log unless `mode` is "ro", and returns the workload's complaints. */
export async function faultsOn(device, workload, point, mode) {
  const machine = await boot({
    mounts: { [MOUNT]: { type: "disk", device, mode, onWarning: () => undefined } },
  });
  const p = new TestProcess(machine);
  p.chdir(MOUNT);
  const faults = workload.faults(p, point);
  await machine.close();
  return faults;
}

/** Has e2fsck check what kwasi replayed, and replay and check the other copy itself. One shell does a whole batch. */
function runE2fsck(directory, count) {
  const script = `for i in $(seq 0 ${count - 1}); do
    e2fsck -p -E journal_only theirs$i > /dev/null 2>&1 || echo "replaying theirs$i gave $?"
    for image in ours$i theirs$i; do e2fsck -fn $image 2>&1 || echo "checking $image gave $?"; done
  done; echo finished`;
  const { stdout } = spawnSync("sh", ["-c", script], {
    cwd: directory,
    env: E2FS_ENVIRONMENT,
    encoding: "latin1",
  });
  return findingsIn(stdout);
}

export async function checkCrashes(image, { rounds, count, seed }) {
  const workload = await record(image, rounds, seed);
  const { log } = workload.device;
  expect(log.length).toBeGreaterThanOrEqual(count);
  const directory = hostDirectory({}, { inMemory: true });
  let batch = [];
  for (const { point, crashed } of crashes(image, log, spread(count, log.length), randomNumbers(seed))) {
    writeFileSync(`${directory}/theirs${batch.length}`, crashed);
    expect(await faultsOn(new MemoryDevice(crashed), workload, point, "rw"), `kwasi, at ${point}`).toEqual(
      [],
    );
    writeFileSync(`${directory}/ours${batch.length}`, crashed);
    if (batch.push(point) < BATCH) continue;

    expect(runE2fsck(directory, BATCH), `at ${batch.join()}`).toEqual(["finished"]);
    for (const [i, at] of batch.entries()) {
      const device = new MemoryDevice(readFileSync(`${directory}/theirs${i}`));
      expect(await faultsOn(device, workload, at, "ro"), `e2fsck, at ${at}`).toEqual([]);
    }
    batch = [];
  }
  expect(batch).toEqual([]);
}

export const small = () => formatted(2 * MEBIBYTE).bytes;

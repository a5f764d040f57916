/** Disk images for tests, and e2fsprogs to make and judge them. */
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { makeFileSystem, MemoryDevice } from "kwasi";
import { expect } from "vitest";
import { INCOMPAT_RECOVER, SUPERBLOCK_POSITION, SuperField } from "#dist/abi/ext2.js";
import { bootForTest, hostDirectory } from "./machines";
import { TestProcess, USER } from "./process";
import { testWith } from "./reference";
import { spawnSync } from "./spawn";

export const MEBIBYTE = 1 << 20;
/** Where the tests mount a disk. */
export const MOUNT = "/mnt";

/** Debian keeps the tools out of an ordinary user's PATH. */
export const E2FS_ENVIRONMENT = {
  PATH: [process.env.PATH, "/usr/sbin", "/sbin"].join(delimiter),
  LC_ALL: "C",
  TZ: "UTC",
};

export function e2fsprogs(tool, args, input = "", env = {}) {
  const { status, stdout, stderr } = spawnSync(tool, args, {
    env: { ...E2FS_ENVIRONMENT, ...env },
    encoding: "latin1",
    input,
  });
  return { status, stdout, stderr };
}

export const hasE2fsprogs = e2fsprogs("mke2fs", ["-V"]).status === 0;
export const e2fsTest = testWith(hasE2fsprogs);

export const imagePath = () => join(hostDirectory({}, { inMemory: true }), "disk.img");

/** The path of a new image, whose top directory is the default user's. */
export function mke2fs(options, size = "8M") {
  const path = imagePath();
  const args = ["-q", "-F", "-E", "root_owner=1000:1000", ...options.split(" "), path, size];
  expect(e2fsprogs("mke2fs", args).status).toBe(0);
  return path;
}

export function formatted(size = 4 * MEBIBYTE) {
  const device = new MemoryDevice(size);
  makeFileSystem(device);
  return device;
}

export const loaded = (path) => new MemoryDevice(readFileSync(path));

export function saved(device) {
  const path = imagePath();
  writeFileSync(path, device.bytes);
  return path;
}

/** Runs debugfs commands, one to a line, and returns what they print. */
export function debugfs(path, commands, { write = false } = {}) {
  const { stdout, stderr } = e2fsprogs("debugfs", [...(write ? ["-w"] : []), "-f", "-", path], commands);
  expect(stderr.replace(/^debugfs \d.*\n/, "")).toBe("");
  return stdout.replaceAll(/^debugfs: .*\n/gm, "");
}

/** What `e2fsck -fn` printed, other than its progress. It does not count every finding in its status. */
export function findingsIn(output) {
  return output.split("\n").filter((line) => !/^$|^e2fsck \d|^Pass \d\w?: |: \d+\/\d+ files \(/.test(line));
}

export function expectClean(image) {
  const { status, stdout, stderr } = e2fsprogs("e2fsck", ["-fn", image.bytes ? saved(image) : image]);
  expect({ status, findings: findingsIn(stdout + stderr) }).toEqual({ status: 0, findings: [] });
}

/** The same for a disk that may still be mounted. Only its log is replayed first. */
export function expectRecoverable(device) {
  const path = saved(device);
  const needsRecovery = device.bytes[SUPERBLOCK_POSITION + SuperField.Incompatible] & INCOMPAT_RECOVER;
  if (needsRecovery) expect(e2fsprogs("e2fsck", ["-p", "-E", "journal_only", path]).status).toBe(0);
  expectClean(path);
}

/** A machine with `image`, a path or a device, on MOUNT; a process there; and the warnings so far. */
export async function mounted(image, { mode, user = "user", identity = USER, ...options } = {}) {
  const warnings = [];
  const source = typeof image === "string" ? { path: image } : { device: image };
  const disk = { type: "disk", ...source, mode, onWarning: (message) => warnings.push(message) };
  const machine = await bootForTest({ user, cwd: MOUNT, mounts: { [MOUNT]: disk }, ...options });
  const p = new TestProcess(machine, identity);
  p.chdir(MOUNT);
  return { machine, p, warnings };
}

/** A disk in memory that keeps a log of what is done to it. */
export class RecordingDevice extends MemoryDevice {
  /** Each entry is a write, `{ position, bytes }`, or FLUSH. */
  log = [];
  /** The length of each read. */
  reads = [];

  read(bytes, position) {
    this.reads.push(bytes.length);
    super.read(bytes, position);
  }

  write(bytes, position) {
    this.log.push({ position, bytes: new Uint8Array(bytes) });
    super.write(bytes, position);
  }

  flush() {
    this.log.push(FLUSH);
  }
}

export const FLUSH = "flush";

/** `length` bytes that differ with `name` and with their offset, and of which none is 0. */
export function pattern(name, length, offset = 0) {
  const key = [...name].reduce((hash, character) => (hash * 31 + character.charCodeAt(0)) >>> 0, 7);
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let done = 0; done < length;) {
    const at = offset + done;
    const start = (key + at + (at >> 9) * 37) % 255;
    done += CYCLE.copy(bytes, done, start, start + 512 - (at % 512));
  }
  return bytes;
}

/** Each 512 bytes of a pattern are a piece of this. */
const CYCLE = Buffer.from(Array.from({ length: 255 + 512 }, (_, i) => 1 + (i % 255)));

/** All of a file of any size, as bytes. */
export function readWhole(p, path) {
  const fd = p.open(path);
  const bytes = Buffer.alloc(p.fstat(fd).size);
  const count = p.number("read", fd, bytes);
  p.close(fd);
  return bytes.subarray(0, count);
}

/** A seeded source of whole numbers below a bound. */
export function randomNumbers(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

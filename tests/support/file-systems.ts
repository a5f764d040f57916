/** Runs one suite on every file system, and ends each test with a check for leaks. */
import { MemoryDevice } from "kwasi";
import { afterEach, beforeEach, describe, expect } from "vitest";
import { Machine } from "#dist/host/api/machine.js";
import { NodeFileSystem } from "#dist/host/node/hostfs/hostfs.js";
import { nodePlatform } from "#dist/host/node/platform.js";
import { expectRecoverable, formatted, hasE2fsprogs, loaded, MEBIBYTE, mke2fs } from "./disks";
import { hostDirectory } from "./machines";
import { ROOT, TestProcess, USER } from "./process";
import { bootTestKernel } from "./test-kernel";

export const WORK = "/mnt/work";

function hostfs(name, byDescriptor) {
  const platform = {
    ...nodePlatform,
    createHostFileSystem: () => new NodeFileSystem({ repeatable: false, byDescriptor }),
  };
  return {
    name,
    /** It has owners and FIFOs of its own. */
    native: false,
    /** It takes its space from the disk limit, and a file can have the largest size. */
    inMemory: false,
    /** Nanoseconds. Node cannot set a time more finely than this. */
    timeResolution: 1000n,
    /** Its trees can be deeper than PATH_MAX. */
    deep: byDescriptor,
    boot: (directory = hostDirectory(), mode = "rw") =>
      Machine.boot(platform, { cwd: WORK, mounts: { [WORK]: { type: "host", path: directory, mode } } }),
  };
}

export const TMPFS = {
  name: "tmpfs",
  native: true,
  inMemory: true,
  timeResolution: 1n,
  deep: true,
  boot: () => Machine.boot(nodePlatform, { cwd: WORK }),
};
export const HOST_FILE_SYSTEMS = [
  ...(process.platform === "linux" ? [hostfs("hostfs by descriptor", true)] : []),
  hostfs("hostfs by verified path", false),
];
export const UNIONFS = {
  ...TMPFS,
  name: "unionfs",
  boot: (directory = hostDirectory(), options = {}) =>
    Machine.boot(nodePlatform, {
      cwd: WORK,
      mounts: { [WORK]: { type: "host", path: directory, mode: "cow" } },
      ...options,
    }),
};

/** It sleeps in every operation: see tests/test-kernel. */
export const SLOWFS = {
  ...TMPFS,
  name: "slowfs",
  async boot() {
    const machine = await bootTestKernel({ cwd: WORK });
    const root = new TestProcess(machine, ROOT);
    root.call("mount", "slowfs", "", WORK, 0);
    root.chown(WORK, USER.uid, USER.gid);
    root.exit();
    return machine;
  },
};
export const UNIONFS_OVER_SLOWFS = {
  ...UNIONFS,
  name: "unionfs over slowfs",
  boot: (directory = hostDirectory(), options = {}) =>
    bootTestKernel({
      cwd: WORK,
      mounts: { [WORK]: { type: "host", path: directory, mode: "cow" } },
      ...options,
    }),
};

/** If it is `judged`, `check` has e2fsck look at the disk of a machine that has synced or closed. */
function ext2fs(name, makeDevice, { judged }) {
  const devices = new WeakMap();
  let empty;
  return {
    ...TMPFS,
    name: `ext2fs ${name}`,
    inMemory: false,
    skip: judged && !hasE2fsprogs && process.env.CI !== "true",
    async boot() {
      const device = new MemoryDevice(new Uint8Array((empty ??= makeDevice()).bytes));
      const machine = await Machine.boot(nodePlatform, {
        cwd: WORK,
        mounts: { "/mnt": { type: "disk", device } },
      });
      await machine.sync();
      devices.set(machine, device);
      return machine;
    },
    check: (machine) => judged && expectRecoverable(devices.get(machine)),
  };
}

export const FILE_SYSTEMS = [
  TMPFS,
  UNIONFS,
  SLOWFS,
  UNIONFS_OVER_SLOWFS,
  ...HOST_FILE_SYSTEMS,
  ext2fs("from kwasi mkfs", () => formatted(8 * MEBIBYTE), { judged: false }),
  ext2fs("from mke2fs -t ext3, with 4 KiB blocks", () => loaded(mke2fs("-t ext3 -b 4096 -N 1000", "9M")), {
    judged: true,
  }),
  ext2fs("from mke2fs -t ext2, with 2 KiB blocks", () => loaded(mke2fs("-t ext2 -b 2048 -N 1000", "3M")), {
    judged: true,
  }),
];

/** describe.each, for the file systems that can be tested here. The others are skipped by name. */
export function describeEach(fileSystems, suite) {
  for (const fileSystem of fileSystems)
    describe.skipIf(fileSystem.skip)(fileSystem.name, () => suite(fileSystem));
}

/** Gives each test `machine`, a user's process `p` in an empty directory, and `spawn` for more processes. */
export function useFileSystem(fileSystem) {
  let baseline;
  const processes = [];

  beforeEach(async (context) => {
    const machine = (context.machine = await fileSystem.boot());
    baseline = machine.usage();
    context.spawn = (identity) => {
      const process = new TestProcess(machine, identity);
      processes.push(process);
      process.chdir(WORK);
      return process;
    };
    await machine.fs.chmod(WORK, 0o755);
    context.p = context.spawn();
  });

  afterEach(async ({ machine }) => {
    for (const process of processes.splice(0)) process.exit();
    await machine.sync();
    fileSystem.check?.(machine);
    for (const name of await machine.fs.readdir(WORK)) await machine.fs.rm(name, { recursive: true });
    await machine.sync();
    const usage = machine.usage();
    await machine.close();
    fileSystem.check?.(machine);
    expect(usage).toEqual(baseline);
  });
}

export function onEveryFileSystem(suite) {
  describeEach(FILE_SYSTEMS, (fileSystem) => {
    useFileSystem(fileSystem);
    suite(fileSystem);
  });
}

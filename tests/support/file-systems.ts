/** Runs one suite on every file system, and ends each test with a check for leaks. */
import { afterEach, beforeEach, describe, expect } from "vitest";
import { Machine } from "#dist/host/machine.js";
import { NodeFileSystem } from "#dist/host/node/hostfs.js";
import { nodePlatform } from "#dist/host/node/platform.js";
import { hostDirectory } from "./machines";
import { TestProcess } from "./process";

export const WORK = "/mnt/work";

function hostfs(name, byDescriptor) {
  const platform = {
    ...nodePlatform,
    createHostFileSystem: () => new NodeFileSystem({ repeatable: false, byDescriptor }),
  };
  return {
    name,
    /** It has owners and FIFOs of its own, and takes its space from the disk limit. */
    native: false,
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
  boot: (directory = hostDirectory()) =>
    Machine.boot(nodePlatform, {
      cwd: WORK,
      mounts: { [WORK]: { type: "host", path: directory, mode: "cow" } },
    }),
};
export const FILE_SYSTEMS = [TMPFS, UNIONFS, ...HOST_FILE_SYSTEMS];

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
    for (const name of await machine.fs.readdir(WORK)) await machine.fs.rm(name, { recursive: true });
    const usage = machine.usage();
    await machine.close();
    expect(usage).toEqual(baseline);
  });
}

export function onEveryFileSystem(suite) {
  describe.each(FILE_SYSTEMS)("$name", (fileSystem) => {
    useFileSystem(fileSystem);
    suite(fileSystem);
  });
}

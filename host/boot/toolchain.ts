/**
 * Putting the toolchain in a machine, in two steps. At boot, /bin gets a short script for each tool.
 * The first of them to run starts LOAD, which fetches the rest and mounts it:
 *
 *     /usr/libexec/llvm   clang, the linker and the other tools, as one WASI program
 *     /usr/lib/llvm       its headers and libraries, on tarfs
 *     /usr/lib/kwasi      ours, and the driver, on tarfs: what the build makes of userland/c
 */
import { Errno } from "../../abi/errno.js";
import { MountMode } from "../../abi/host.js";
import { USERS } from "../base/users.js";
import type { Calls } from "../binding/calls.js";
import { awaiting, ignoring, type Routine } from "../binding/routine.js";
import { exitUnableToRun } from "../engines/ending.js";
import type { Program } from "../engines/engine.js";
import { addFile, makeDirectories } from "../fs/operations.js";
import { commandStub } from "../load/commands.js";
import type { Loadable, ProgramRegistry, Surroundings } from "../load/loadable.js";
import type { Loader } from "../load/loader.js";
import type { Process } from "../run/process.js";
import { remembered, type ToolchainFile, type ToolchainSource } from "../toolchain/source.js";
import { WebSource } from "../toolchain/web-source.js";
import type { BootOptions } from "./options.js";
import type { Platform } from "./platform.js";

const LOAD = "/usr/libexec/load-toolchain";
const LLVM = "/usr/libexec/llvm";
const DRIVER = "/usr/lib/kwasi/bin/cc";
const PUBLIC = 0o755;

const ARCHIVES: readonly [path: string, file: ToolchainFile][] = [
  ["/usr/lib/llvm", "llvm-resources.tar"],
  ["/usr/lib/kwasi", "kwasi-c.tar"],
];

/** The command that each name in /bin stands for. */
const TOOLS: readonly (readonly [names: readonly string[], command: string])[] = [
  [["cc", "gcc", "clang"], DRIVER],
  [["c++", "g++", "clang++"], `${DRIVER} --driver-mode=g++`],
  ...["ar", "ranlib", "nm", "objdump", "size"].map((name) => [[name], `${LLVM} ${name}`] as const),
];

/** Node has binaryen for a program that forks whether the machine has a compiler or not. A page must ask. */
export function chooseToolchain(platform: Platform, { toolchain }: BootOptions): ToolchainSource | undefined {
  if (!toolchain) return platform.toolchain;
  platform.toolchain?.check?.();
  return platform.toolchain ?? new WebSource(toolchain === true ? {} : toolchain);
}

/** `root` must be a process of the root user, and `loader` must have a toolchain. */
export function* installToolchain(root: Calls, loader: Loader): Routine {
  for (const [names, command] of TOOLS) {
    const script = `#!/bin/sh\n[ -e ${LLVM} ] || ${LOAD} || exit\nexec ${command} "$@"\n`;
    for (const name of names) yield* addFile(root, `/bin/${name}`, script);
  }
  yield* addFile(root, LOAD, commandStub(LOAD));
  loader.pin(yield* root.stat(LOAD), loadingProgram(loader.toolchain!));
}

/** What is fetched: clang, as a file and as a program, and the contents of each of ARCHIVES. */
interface Parts {
  readonly bytes: Uint8Array;
  readonly program: Program;
  readonly archives: readonly Uint8Array[];
}

/** It fetches while it is being instantiated, for which a seeded machine stands still. */
function loadingProgram(source: ToolchainSource): Loadable {
  return {
    paths: "native",
    initialBytes: 0,
    async instantiate(process, surroundings) {
      const parts = await fetchParts(source, surroundings.loader);
      // If it has been killed meanwhile, its machine may have closed.
      const mounted = process.hasEnded ? undefined : mountOnce(surroundings, parts);
      return { run: () => void process.takeOver(exitAfter(process, mounted)), abandon: () => undefined };
    },
  };
}

function* exitAfter(process: Process, mounted: Promise<void> | void): Routine {
  try {
    yield* awaiting(mounted);
  } catch (error) {
    return yield* exitUnableToRun(process, error);
  }
  yield* process.calls.exit(0);
}

/** By URL or path. Every machine of a host shares these bytes, and through them the compiled clang. */
const loaded = new Map<string, Promise<Uint8Array<ArrayBuffer>>>();

async function fetchParts(source: ToolchainSource, loader: ProgramRegistry): Promise<Parts> {
  const read = (file: ToolchainFile): Promise<Uint8Array<ArrayBuffer>> =>
    remembered(loaded, source.location + file, () => source.read(file));
  const llvm = read("llvm.core.wasm");
  const [bytes, program, ...archives] = await Promise.all([
    llvm,
    llvm.then((bytes) => loader.prepareShared(bytes)),
    ...ARCHIVES.map(([, file]) => read(file)),
  ]);
  return { bytes, program, archives };
}

/** By machine: the mounting that has gone to sleep, which any other process that loads the toolchain waits for too. */
const unfinished = new WeakMap<ProgramRegistry, Promise<void>>();

function mountOnce({ processes, jobs, loader }: Surroundings, parts: Parts): Promise<void> | void {
  if (unfinished.has(loader)) return unfinished.get(loader);
  const mounted = jobs.start(processes.createTask(USERS.root), (root) => mountParts(root, loader, parts));
  if (!mounted) return;
  unfinished.set(loader, mounted);
  void mounted.catch(() => undefined).then(() => unfinished.delete(loader));
  return mounted;
}

function* mountParts(root: Calls, loader: ProgramRegistry, { bytes, program, archives }: Parts): Routine {
  // Another process may have been loading it at the same time.
  if (yield* ignoring([Errno.ENOENT], root.stat(LLVM))) return;
  for (const [i, [path]] of ARCHIVES.entries()) {
    yield* makeDirectories(root, path, PUBLIC);
    yield* root.mountTarfs(path, archives[i], MountMode.ReadOnly);
  }
  root.makeBlobFile(LLVM, PUBLIC, bytes);
  loader.pin(yield* root.stat(LLVM), program);
}

/** Copying a machine: the kernel's memory holds nearly all of it, and the rest is its suspended programs. */
import { Signal } from "../../abi/signal.js";
import { closeDisks } from "../boot/disks.js";
import { System } from "../boot/system.js";
import type { Family } from "../run/family.js";
import type { Process } from "../run/process.js";

/** A process that is between programs can be copied a moment later. This many turns is ample. */
const PATIENCE_TURNS = 200;

export async function cloneSystem(original: () => System, seed: number | undefined): Promise<System> {
  for (let turn = 0; ; turn++) {
    const obstacle = original().processes.all.find((process) => process.family && !process.canBeCopied);
    if (!obstacle) return copySystem(original(), seed);
    if (obstacle.download) {
      await obstacle.download;
      turn = 0;
    }
    if (turn === PATIENCE_TURNS) {
      throw new Error(
        `cannot clone the machine: process ${obstacle.pid} is running a stock program or a host command, and only bundled programs and those that fork can be copied`,
      );
    }
    await original().jobs.waitInLine();
    await original().platform.nextTurn();
  }
}

function copySystem(original: System, seed: number | undefined): System {
  const clone = new System(original.platform, original.loader.copy(), original.seeded, (listener) =>
    original.kernel.copy(listener),
  );
  if (seed !== undefined) clone.kernel.exports.seed(seed);
  try {
    copyProcesses(original, clone);
  } catch (error) {
    clone.scheduler.fail(error);
    closeDisks(clone.scheduler);
    throw error;
  }
  clone.scheduler.wake();
  return clone;
}

function copyProcesses(original: System, clone: System): void {
  const families = new Map<Family, Family>();
  const pairs = original.processes.all.map((process): [Process, Process] => {
    const { family } = process;
    if (family && !families.has(family)) families.set(family, family.copy());
    return [process, clone.processes.adopt(process.pid, family && families.get(family))];
  });
  for (const [process, copy] of pairs) {
    if (process.family) process.copyTo(copy);
    else if (process.standIn) process.standIn(copy);
    else copy.signal(Signal.SIGKILL);
    copy.standIn = process.standIn;
  }
}

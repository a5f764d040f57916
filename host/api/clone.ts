/** Copying a machine: the kernel's memory holds nearly all of it, and the rest is its suspended programs. */
import { Signal } from "../../abi/signal.js";
import { closeDisks } from "../boot/disks.js";
import type { Family } from "../run/family.js";
import { Process } from "../run/process.js";
import { Scheduler } from "../run/scheduler.js";

/** A process that is between programs can be copied a moment later. This many turns is ample. */
const PATIENCE_TURNS = 200;

export async function cloneScheduler(
  original: () => Scheduler,
  seed: number | undefined,
): Promise<Scheduler> {
  for (let turn = 0; ; turn++) {
    const obstacle = original().processes.find((process) => process.family && !process.canBeCopied);
    if (!obstacle) return copy(original(), seed);
    if (turn === PATIENCE_TURNS) {
      throw new Error(
        `cannot clone the machine: process ${obstacle.pid} is running a stock program or a host command, and only bundled programs and those that fork can be copied`,
      );
    }
    await original().waitInLine();
    await original().platform.nextTurn();
  }
}

function copy(original: Scheduler, seed: number | undefined): Scheduler {
  const clone = new Scheduler(original.platform, original.loader.copy(), original.seeded, (listener) =>
    original.kernel.copy(listener),
  );
  if (seed !== undefined) clone.kernel.exports.seed(seed);
  try {
    copyProcesses(original, clone);
  } catch (error) {
    clone.fail(error);
    closeDisks(clone);
    throw error;
  }
  clone.wake();
  return clone;
}

function copyProcesses(original: Scheduler, clone: Scheduler): void {
  const families = new Map<Family, Family>();
  const pairs = original.processes.map((process): [Process, Process] => {
    const { family } = process;
    if (family && !families.has(family)) families.set(family, family.copy());
    return [process, clone.add(new Process(clone, process.pid, family && families.get(family)))];
  });
  for (const [process, twin] of pairs) {
    if (process.family) process.copyTo(twin);
    else if (process.standIn) process.standIn(twin);
    else twin.signal(Signal.SIGKILL);
    twin.standIn = process.standIn;
  }
}

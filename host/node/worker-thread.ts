/** The worker engine's other half: a thread that is nothing but a second stack for one program at a time. */
import { parentPort } from "node:worker_threads";
import { Errno } from "../../abi/errno.js";
import { keepDeepStacks } from "../backtrace.js";
import { describeTrap, messageOf } from "../errors.js";
import { SYSCALLS } from "../generated/syscalls.js";
import { now } from "../kernel/clock.js";
import { ABANDON } from "../wasm/adapter.js";
import { link } from "../wasm/link.js";
import type { PreparedModule } from "../wasm/prepare.js";
import { Turn, WorkerChannel } from "./worker-channel.js";

export interface Job {
  readonly module: PreparedModule;
  readonly memory: WebAssembly.Memory;
  readonly channel: SharedArrayBuffer;
  /** The kernel must see every tick, as it would on any other engine. */
  readonly seeded: boolean;
}

/** The answer to a job, once its program is instantiated or has failed to be. */
export interface JobStarted {
  readonly error?: string;
}

/** The main thread will have gone to sleep since the last tick, and waking it is slow. */
const TICK_INTERVAL_MS = 4;

type Call = (...args: (number | bigint)[]) => number;

/** The main thread answers only when the call is complete, however often it has slept. */
function remoteCall(channel: WorkerChannel, index: number, params: readonly string[]): Call {
  const isLong = params.map((type) => type === "i64");
  return (...args) => {
    for (let i = 0; i < isLong.length; i++) {
      if (isLong[i]) channel.longs[i] = args[i] as bigint;
      else channel.ints[2 * i] = args[i] as number;
    }
    channel.pass(Turn.Call, index);
    channel.blockWhile(Turn.Call);
    return channel.turn === Turn.Abandon ? Errno.Gone : channel.value;
  };
}

function throttled(tick: Call): Call {
  let lastTick = now();
  return () => {
    if (now() - lastTick < TICK_INTERVAL_MS) return Errno.OK;
    const result = tick();
    lastTick = now();
    return result;
  };
}

function instantiate({ module, memory, seeded }: Job, channel: WorkerChannel): Promise<() => void> {
  const calls = module.calls.map((name, index) => {
    const call = remoteCall(channel, index, SYSCALLS.find((entry) => entry.name === name)!.params);
    return name === "sched_tick" && !seeded ? throttled(call) : call;
  });
  return link(module, memory, calls, () => ABANDON);
}

function runProgram(entry: () => void, channel: WorkerChannel): void {
  parentPort!.postMessage({} satisfies JobStarted);
  channel.blockWhile(Turn.Idle);
  try {
    if (channel.turn === Turn.Abandon) return;
    entry();
    channel.pass(Turn.Returned);
  } catch (error) {
    if (channel.turn !== Turn.Abandon) channel.passText(Turn.Trapped, describeTrap(error));
  }
}

// This thread runs nothing but programs.
keepDeepStacks(true);

parentPort!.on("message", (job: Job) => {
  const channel = new WorkerChannel(job.channel);
  instantiate(job, channel).then(
    (entry) => runProgram(entry, channel),
    (error) => parentPort!.postMessage({ error: messageOf(error) } satisfies JobStarted),
  );
});

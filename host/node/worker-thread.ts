/** The worker engine's other half: a thread that is nothing but a second stack for one program at a time. */
import { parentPort } from "node:worker_threads";
import { Errno } from "../../abi/errno.js";
import { keepDeepStacks } from "../base/backtrace.js";
import { describeTrap, messageOf } from "../base/errors.js";
import { SYSCALLS } from "../generated/syscalls.js";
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

/** Waking the main thread is slow, so a program that has the machine to itself does not. */
function whenAskedFor(tick: Call, channel: WorkerChannel): Call {
  return () => (channel.takeTickRequest() ? tick() : Errno.OK);
}

function instantiate({ module, memory, seeded }: Job, channel: WorkerChannel): Promise<() => void> {
  const calls = module.calls.map((name, index) => {
    const call = remoteCall(channel, index, SYSCALLS.find((entry) => entry.name === name)!.params);
    return name === "sched_tick" && !seeded ? whenAskedFor(call, channel) : call;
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

/** A process with several threads. No program can make one yet, so the test kernel does. */
import { expect, onTestFinished, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { Disposition, SIG_BLOCK, SIG_UNBLOCK, Signal } from "#dist/abi/signal.js";
import { Calls } from "#dist/host/binding/calls.js";
import { errnoOf, TestProcess } from "../support/process";
import { bootTestKernel } from "../support/test-kernel";

/** The host knows nothing of the second thread, so `body` must not wait, and the process ends with it. */
async function withTwoThreads(body) {
  const machine = await bootTestKernel();
  onTestFinished(() => machine.close());
  const other = new TestProcess(machine);
  const before = machine.usage();
  const first = new TestProcess(machine);
  const { kernel } = first.calls;
  const id = kernel.exports.thread_create(first.pid);
  const { scheduler } = first.process;
  const second = new TestProcess(machine, undefined, { pid: id, calls: new Calls(kernel, id), scheduler });
  try {
    body({ first, second, other, machine });
  } finally {
    first.exit();
  }
  expect(machine.usage()).toEqual(before);
}

test("threads share descriptors, and one that sleeps holds no other back", () =>
  withTwoThreads(({ first, second, other }) => {
    const [reader, writer] = first.pipe();
    expect(errnoOf(() => first.read(reader))).toBe("WouldSleep");
    expect([second.ids.pid, other.statusOf(first.pid, "State")]).toEqual([first.pid, "R (running)"]);
    second.write(writer, "hello");
    expect(first.read(reader)).toBe("hello");
  }));

test.each(["read", "fd_read"])(
  "a repeated %s keeps its file, though the descriptor is now another's",
  (name) =>
    withTwoThreads(({ first, second }) => {
      const [reader, writer] = first.pipe();
      const buffer = Buffer.alloc(5);
      const read = () => first.number(name, reader, name === "read" ? buffer : [buffer]);
      expect(errnoOf(read)).toBe("WouldSleep");
      second.close(reader);
      if (name === "read") expect(second.open("/dev/zero")).toBe(reader);
      second.write(writer, "hello");
      expect([read(), String(buffer)]).toEqual([5, "hello"]);
      // That call was the pipe's last reader.
      second.sigaction(Signal.SIGPIPE, Disposition.Ignore);
      expect(errnoOf(() => second.write(writer, "x"))).toBe("EPIPE");
    }),
);

test("each thread's call has its own progress", () =>
  withTwoThreads(({ first, second, other }) => {
    const pipes = [first.pipe(), first.pipe()];
    const writes = [first, second].map(
      (thread, i) => () => thread.write(pipes[i][1], "ab"[i].repeat(65536 + 1 + i)),
    );
    for (const [reader] of pipes) first.share(reader, other);
    expect(writes.map(errnoOf)).toEqual(["WouldSleep", "WouldSleep"]);
    for (const [reader] of pipes) other.read(reader, 65536);
    expect(writes.map((write) => write())).toEqual([65537, 65538]);
    expect(pipes.map(([reader]) => other.read(reader))).toEqual(["a", "bb"]);
    for (const [reader] of pipes) other.close(reader);
  }));

test("a handler goes to a thread that does not block its signal, and interrupts no other", () =>
  withTwoThreads(({ first, second, other }) => {
    const [reader] = first.pipe();
    first.sigaction(Signal.SIGUSR1, Disposition.Catch);
    first.number("sigprocmask", SIG_BLOCK, 1 << Signal.SIGUSR1);
    const reads = [first, second].map((thread) => () => thread.read(reader));
    expect(reads.map(errnoOf)).toEqual(["WouldSleep", "WouldSleep"]);
    other.kill(first.pid, Signal.SIGUSR1);
    expect([errnoOf(reads[1]), second.handle()]).toEqual(["EINTR", Signal.SIGUSR1]);
    expect(errnoOf(reads[1])).toBe("WouldSleep");
    expect(other.statusOf(first.pid, "State")).toBe("S (sleeping)");
  }));

test("a signal is held back only while every thread blocks it, and then ends them all", () =>
  withTwoThreads(({ first, second, other }) => {
    for (const thread of [first, second]) thread.number("sigprocmask", SIG_BLOCK, 1 << Signal.SIGTERM);
    const [reader] = first.pipe();
    expect(errnoOf(() => first.read(reader))).toBe("WouldSleep");
    other.kill(first.pid, Signal.SIGTERM);
    expect(first.process.status).toBeUndefined();
    expect(errnoOf(() => second.number("sigprocmask", SIG_UNBLOCK, 1 << Signal.SIGTERM))).toBe("Gone");
    expect(first.process.status.signal).toBe(Signal.SIGTERM);
  }));

test("exec ends the other threads, and what their calls held", () =>
  withTwoThreads(({ first, second, machine }) => {
    const [reader] = first.pipe(F.O_CLOEXEC);
    expect(errnoOf(() => first.read(reader))).toBe("WouldSleep");
    expect(errnoOf(() => second.call("execve", "/bin/cat", "cat\0", ""))).toBe("Gone");
    const { processes, pipes } = machine.inspect();
    expect(processes.at(-1)).toMatchObject({ pid: first.pid, command: "cat", state: "running" });
    expect([pipes, machine.usage().OpenFiles]).toEqual([[], 1]);
  }));

test.each([
  ["round robin", () => undefined, [0, 1, 2]],
  ["a policy that runs the nicest last", (kernel) => kernel.schedule_nicest_last(), [2, 0, 1]],
])("under %s, the policy alone chooses who runs", async (_, choose, order) => {
  const machine = await bootTestKernel();
  onTestFinished(() => machine.close());
  const kernel = machine.system.kernel.exports;
  while (kernel.schedule() !== 0);
  choose(kernel);
  const processes = [5, 10, 0].map((nice) => {
    const p = new TestProcess(machine);
    p.call("setpriority", 0, nice);
    expect(errnoOf(() => p.call("sched_yield"))).toBe("WouldSleep");
    return p.pid;
  });
  expect(order.map(() => kernel.schedule())).toEqual(order.map((i) => processes[i]));
});

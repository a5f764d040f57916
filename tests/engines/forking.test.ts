/** Stock programs that import fork, and so go through binaryen. They are written by hand, with no C library. */
import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { Errno } from "#dist/abi/errno.js";
import { forkingProgram } from "#dist/host/engines/forking.js";
import { Machine } from "#dist/host/api/machine.js";
import { nodePlatform } from "#dist/host/node/platform.js";
import { unsigned } from "#dist/host/wasm/binary.js";
import { bootForTest, readUntil } from "../support/machines";
import { wat } from "../support/programs";

const FORK = "(drop (call $fork (i32.const 0)))";
/** The parent waits for the child, and exits with its code plus `own`. The child exits with `own`. */
const exitBoth = (own) => `
  (if (i32.load (i32.const 0)) (then (drop (call $waitpid (i32.const -1) (i32.const 0) (i32.const 4) (i32.const 0)))))
  (call $proc_exit (i32.add ${own} (i32.load8_u (i32.const 5))))`;

async function run(program, options = {}) {
  return (await bootForTest({ files: { program }, ...options })).run(["./program"]);
}

test("a child has its parent's globals, of every numeric type", async () => {
  const globals = "(global $a (mut i64) (i64.const 0)) (global $b (mut f64) (f64.const 0))";
  const sum = "(i32.add (i32.wrap_i64 (global.get $a)) (i32.trunc_f64_s (global.get $b)))";
  const body = `(global.set $a (i64.const 20)) (global.set $b (f64.const 1.5)) ${FORK} ${exitBoth(sum)}`;
  expect((await run(wat(body, globals))).exitCode).toBe(42);
});

test("the pages that hold the unwound stack are hidden, and are zero when the program grows into them", async () => {
  const body = `(local $at i32) (local $seen i32) ${FORK}
    (local.set $seen (i32.add (memory.grow (i32.const 2)) (i32.mul (i32.const 10) (memory.size))))
    (if (i32.ne (memory.grow (i32.const 70000)) (i32.const -1)) (then unreachable))
    (local.set $at (i32.const 65536))
    (loop $scan
      (if (i32.load (local.get $at)) (then unreachable))
      (br_if $scan (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (i32.const 196608))))
    ${exitBoth("(local.get $seen)")}`;
  expect(await run(wat(body))).toMatchObject({ exitCode: 2 * 31, stderr: "" });
});

test("a memory that is used again shows nothing of the last process", async () => {
  const body = `(if (i32.load (i32.const 100)) (then unreachable)) (i32.store (i32.const 100) (i32.const 1)) ${FORK}`;
  const machine = await bootForTest({ files: { program: wat(body) } });
  expect(await machine.exec("for i in 1 2 3 4; do ./program || exit; done")).toMatchObject({ exitCode: 0 });
});

test("a fork bomb meets the limit on memory, and can be killed", async () => {
  const body = `(loop $again (if (i32.eq (call $fork (i32.const 0)) (i32.const ${Errno.ENOMEM}))
    (then (drop (call $write (i32.const 1) (i32.const 16) (i32.const 4) (i32.const 8))))) (br $again))`;
  const bomb = wat(body, '(data (i32.const 16) "full")');
  const machine = await bootForTest({ files: { bomb }, limits: { memoryBytes: 32 << 20 } });
  const child = machine.spawn(["./bomb"]);
  await readUntil(child.stdout, "full");
  // Each has a little over 1 MiB.
  expect(machine.inspect().processes.length).toBeLessThan(32);
  child.killAll("SIGKILL");
  await child.wait();
  expect((await machine.exec("echo alive")).stdout).toBe("alive\n");
});

test("a machine can be cloned while such a program waits", async () => {
  const declarations = '(data (i32.const 16) "fifo") (data (i32.const 32) "woken\\n")';
  const open = (flags) =>
    `(drop (call $openat (i32.const -100) (i32.const 16) (i32.const 4) (i32.const ${flags}) (i32.const 0) (i32.const 8)))`;
  const body = `${FORK} (if (i32.load (i32.const 0)) (then return)) ${open(2)}
    (drop (call $write (i32.load (i32.const 8)) (i32.const 32) (i32.const 6) (i32.const 12)))`;
  const machine = await bootForTest({ files: { program: wat(body, declarations) } });
  await machine.exec("mkfifo fifo; ./program > /dev/null 2>&1");
  const clone = await machine.clone();
  for (const each of [clone, machine]) expect((await each.exec("cat fifo")).stdout).toBe("woken\n");
  await clone.close();
});

/** Adds a custom section of zeros, the first of which is its empty name. */
const padded = (module, size) =>
  Buffer.concat([module, Uint8Array.of(0, ...unsigned(size)), new Uint8Array(size)]);

test("a module that cannot be prepared is refused with the cause, and the next one is not", async () => {
  for (const [program, cause] of [
    [wat(`${FORK} (return_call $f)`, "(func $f)"), "binaryen cannot prepare it"],
    [wat(FORK, "(global (mut funcref) (ref.null func))"), "a global that is not a number"],
    [padded(wat(FORK), 8 << 20), "at most 8 MiB"],
  ])
    expect(await run(program)).toMatchObject({ exitCode: 126, stderr: expect.stringContaining(cause) });
  expect((await run(wat(`${FORK} ${exitBoth("(i32.const 3)")}`))).exitCode).toBe(6);
});

test("only so many modules wait for binaryen, and it is stopped if one takes too long", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  const thread = { asyncify: () => new Promise(() => undefined), terminate: vi.fn() };
  const stuck = { location: "stuck", startBinaryen: async () => thread };
  const outcomes = [1, 2, 3, 4, 5].map((i) =>
    forkingProgram(padded(wat(FORK), (7 << 20) + i), stuck, setImmediate, new Promise(() => undefined)).catch(
      ({ message }) => message,
    ),
  );
  expect(await outcomes.pop()).toBe("too many programs that fork are waiting for binaryen");
  while (thread.terminate.mock.calls.length < outcomes.length) {
    await setImmediate();
    vi.advanceTimersByTime(300_000);
  }
  expect(await Promise.all(outcomes)).toEqual(
    Array(4).fill(expect.stringContaining("it took over 300 seconds")),
  );
});

/** Machines whose binaryen never answers. `start` runs a program that forks, and resolves once it waits for that. */
function withStuckBinaryen(location) {
  const thread = { asyncify: vi.fn(() => new Promise(() => undefined)), terminate: vi.fn() };
  const platform = { ...nodePlatform, toolchain: { location, startBinaryen: async () => thread } };
  const program = padded(wat(FORK), location.length);
  async function start(options) {
    const machine = await Machine.boot(platform, { files: { program }, ...options });
    onTestFinished(() => machine.close());
    const loading = new Promise((resolve) => (machine.system.loader.onLoading = () => resolve()));
    const child = machine.spawn(["./program"]);
    await loading;
    await vi.waitUntil(() => thread.asyncify.mock.calls.length > 0, 60_000);
    return { machine, child };
  }
  return { thread, start };
}

test("a seeded machine goes on when the program that it was waiting for is killed", async () => {
  const { machine, child } = await withStuckBinaryen("seeded").start({ seed: 1 });
  child.kill("SIGKILL");
  expect((await machine.exec("echo alive")).stdout).toBe("alive\n");
});

test("binaryen is stopped when every machine that wants its work has closed", async () => {
  const { thread, start } = withStuckBinaryen("two machines");
  const [first, second] = [await start(), await start()];
  await first.machine.close();
  await setImmediate();
  expect(thread.terminate).not.toHaveBeenCalled();
  await second.machine.close();
  await setImmediate();
  expect(thread.terminate).toHaveBeenCalledOnce();
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { Errno } from "#dist/abi/errno.js";
import { readSyscallTable } from "../../scripts/generate/syscall-table.js";
import { bootForTest, settle } from "../support/machines";
import { ROOT, TestProcess, USER } from "../support/process";
import { cProgram, wat } from "../support/programs";
import { prepared } from "../support/reference";

const PATHS = [
  "a",
  "b",
  "c",
  "a/a",
  "a/b",
  "b/c",
  "a/..",
  "..",
  ".",
  "/",
  "a/",
  "/a",
  "../a",
  "",
  "/tmp",
  "/cow",
  "/cow/d",
  "/cow/d/f",
  "/cow/twin",
  "/cow/link",
  "/dev",
  "/dev/null",
  "/dev/ptmx",
  "/dev/pts/0",
  "/dev/pts",
  "/dev/tty",
  "/dev/fd/1",
  "/dev/fd",
  "/dev/stdin",
  "/proc",
  "/proc/self",
  "/proc/self/fd",
  "/proc/self/status",
  "/proc/self/fd/0",
  "/proc/self/fdinfo/0",
  "/proc/self/cwd",
  "/proc/mounts",
  "/bin/true",
  "tmpfs",
  "devfs",
  "procfs",
  "\x03\x7f\r\x04\x1a",
];

const small = fc.nat(9);
const flags = fc
  .subarray(
    Array.from({ length: 16 }, (_, bit) => 1 << bit),
    { maxLength: 3 },
  )
  .map((bits) => bits.reduce((a, b) => a | b, 0));
const anyInteger = fc.oneof(fc.integer(), fc.constantFrom(-1, -100, 0x7fffffff, -0x80000000));
const often = (arbitrary, weight) => ({ arbitrary, weight });
const address = fc.oneof(
  often(
    fc.nat(100).map((n) => 8192 + 8 * n),
    15,
  ),
  anyInteger,
);
const ARBITRARY_TYPES = {
  fd: fc.oneof(often(small, 8), often(fc.constant(-100), 6), anyInteger),
  int: fc.oneof(
    often(fc.nat(3), 6),
    often(fc.nat(31), 3),
    often(flags, 3),
    often(fc.constantFrom(0x203, 0o777, 0o010666, 0o020666), 3),
    anyInteger,
  ),
  size: fc.oneof(often(fc.nat(3), 8), anyInteger),
  long: fc.oneof(
    often(fc.nat(70_000).map(BigInt), 3),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.constantFrom(0n, -1n, 2n ** 53n - 2n, 2n ** 63n - 1n),
  ),
  bytes: fc.oneof(
    often(fc.constantFrom(...PATHS), 12),
    often(fc.tuple(address, fc.nat(5000)), 3),
    fc.tuple(anyInteger, anyInteger),
  ),
};

const guestCalls = readSyscallTable().filter(({ module }) => module !== "host");
const RARE = [
  "proc_exit",
  "proc_raise",
  "chroot",
  "execve",
  "kill",
  "setresuid",
  "setrlimit",
  "sigsuspend",
  "alarm",
];
const anyCall = fc.oneof(
  ...guestCalls.map(({ name, plain }) => {
    const parameters =
      plain === ""
        ? []
        : plain.split(", ").map((parameter) => ARBITRARY_TYPES[parameter.split(": ")[1]] ?? address);
    return often(
      fc.tuple(fc.nat(3), fc.constant(name), fc.tuple(...parameters)),
      name === "openat" ? 100 : RARE.includes(name) ? 1 : 6,
    );
  }),
);

/** Small numbers and pointers, which make likely iovecs, locks, subscriptions and signal actions. */
const structures = fc.array(fc.oneof(often(fc.constant(0), 4), often(fc.nat(3), 4), address, anyInteger), {
  minLength: 300,
  maxLength: 300,
});

test("100,000 system calls with arbitrary arguments never make the kernel trap, and leak nothing", async () => {
  const succeeded = new Set();
  for (let seed = 0; seed < 50; seed++) {
    const path = prepared("mkdir d; echo x > d/f; ln d/f twin; ln -s d link");
    const machine = await bootForTest({
      seed,
      limits: { diskBytes: 4 << 20 },
      mounts: { "/cow": { type: "host", path, mode: "cow" } },
    });
    // Decoding has to bear bad arguments too.
    if (seed % 10 === 0) machine.trace(() => undefined, { host: true });
    const before = machine.usage();
    const everybody = [];
    const spawn = (slot) => {
      const p = new TestProcess(machine, slot === 0 ? USER : ROOT);
      everybody.push(p);
      p.calls.begin().chdir(...p.calls.put(slot === 1 ? "/cow" : "/tmp"));
      return p;
    };
    const slots = [0, 1, 2, 3].map(spawn);
    const memories = fc.sample(structures, { seed, numRuns: 20 });

    fc.sample(anyCall, { seed, numRuns: 2000 }).forEach(([slot, name, args], step) => {
      if (slots[slot].process.status) slots[slot] = spawn(slot);
      const p = slots[slot];
      if (name === "fork") return void (slots[(slot + 1) % 4] = everybody[everybody.push(p.fork()) - 1]);
      const kernel = p.calls.begin();
      const flat = args.flatMap((arg) => (typeof arg === "string" ? p.calls.put(arg) : arg));
      p.calls.reserve(16384);
      p.calls.kernel.scratch.bytes.set(new Uint8Array(Int32Array.from(memories[step % 20]).buffer), 8192);
      const result = kernel[name](...flat);
      if (result === Errno.OK) succeeded.add(name);
      // One that has gone to sleep, or has become another program, stays so while the others go on.
      if (result < 0) slots[slot] = spawn(slot);
      else expect(Errno[result]).toBeDefined();
    });

    for (const p of everybody) p.exit();
    await settle();
    // The files that it has made remain, but nothing may still be using them.
    const lasting = { Vnodes: 0, VnodeReferences: 0, Pages: 0, DiskBytes: 0 };
    expect({ ...machine.usage(), ...lasting }).toEqual({ ...before, ...lasting });
    await machine.close();
  }
  const reachable = guestCalls.filter(
    ({ name }) => !/^(sock_|fd_prestat|proc_exit|execve|fork|sched_yield|sigsuspend|sigtake)/.test(name),
  );
  expect(succeeded.size).toBeGreaterThan(0.9 * reachable.length);
});

test("a mutated module gives a clean error or a clean run", async () => {
  const small = wat(
    "(loop (drop (memory.grow (i32.const 1))) (br_if 0 (call $sched_yield))) (call $proc_exit (call_indirect (result i32) (global.get 0)))",
    "(table funcref (elem $f)) (global i32 (i32.const 0)) (func $f (result i32) (i32.const 7))",
  );
  const originals = [small, small, await cProgram("tool")];
  const machine = await bootForTest({
    limits: { memoryBytes: 64 << 20, outputBytes: 1 << 20, timeoutMs: 1000 },
  });
  const statuses = new Set();
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(700), fc.nat()), fc.nat(255)), {
    minLength: 1,
    maxLength: 2,
  });
  const property = fc.asyncProperty(fc.constantFrom(...originals), edits, async (original, changes) => {
    const bytes = Uint8Array.from(original);
    for (const [place, value] of changes) bytes[place % bytes.length] = value;
    await machine.install("mutant", bytes);
    const { exitCode, stderr } = await machine.run(["mutant", "say", "hi"]);
    statuses.add(exitCode);
    if (exitCode === 126)
      expect(stderr).toMatch(/^kwasi: mutant: [^\n]*(module|WebAssembly|memory|bounds)[^\n]*\n$/);
  });
  await fc.assert(property, { seed: 7, numRuns: 1000 });
  await settle();
  expect([statuses.has(0), statuses.has(126), machine.usage().Processes]).toEqual([true, true, 0]);
});

/** The preemption pass renumbers labels and adds locals. None of that may change what a program computes. */
import fc from "fast-check";
import { WASI } from "kwasi/wasi";
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { ENGINES, wat } from "../support/programs";

const { statements } = fc.letrec((tie) => ({
  statements: fc.array(tie("statement"), { minLength: 1, maxLength: 4 }),
  statement: fc.oneof(
    { maxDepth: 6, depthSize: "medium" },
    fc.tuple(fc.constantFrom("mix", "br_if", "br_if", "br_table", "return", "call"), fc.nat(99), fc.nat(99)),
    fc.tuple(fc.constantFrom("block", "if", "loop", "loop", "valued loop", "try"), tie("statements")),
  ),
}));

const mix = (salt) =>
  `(global.set $hash (i32.add (i32.mul (global.get $hash) (i32.const 69069)) (i32.const ${2 * salt + 1})))`;
/** One time in 2ⁿ. */
const chance = (bits) => `(i32.eqz (i32.shr_u (global.get $hash) (i32.const ${32 - bits})))`;
/** Every loop burns fuel, and the function returns when there is none. */
const BURN = `(local.set $fuel (i32.sub (local.get $fuel) (i32.const 1))) (if (i32.eqz (local.get $fuel)) (then (return)))`;

/** `labels` is how many enclose it, the function's own included. */
function render(body, labels) {
  return body
    .map(([kind, first, second]) => {
      const inner = () => render(first, labels + 1);
      const again = `${mix(labels)} (br_if 0 (i32.eqz ${chance(11)}))`;
      if (kind === "block") return `(block ${inner()})`;
      if (kind === "if") return `(if ${chance(1)} (then ${inner()}) (else ${mix(7)}))`;
      if (kind === "try") return `(try (do ${inner()}) (catch_all))`;
      if (kind === "loop") return `(loop ${BURN} ${inner()} ${again})`;
      if (kind === "valued loop")
        return `(global.set $hash (loop (result i32) ${BURN} ${inner()} ${again} (global.get $hash)))`;
      const table = `(br_table ${(first % labels) + 1} 0 ${(second % labels) + 1} (i32.and (global.get $hash) (i32.const 3)))`;
      const rare = {
        mix: "",
        br_if: `(br ${(first % labels) + 1})`,
        br_table: table,
        return: "(return)",
        call: "(call $other)",
      };
      return `${mix(second)} (if ${chance(1 + (second % 10))} (then ${rare[kind]}))`;
    })
    .join(" ");
}

function program(bodies) {
  const functions = bodies.map(
    (body, i) => `(func $f${i} (param $fuel i32) (param f64) (local i64 i64 f32) ${render(body, 1)})`,
  );
  const calls = bodies.map(
    (_, i) =>
      `(call $f${i} (i32.const 5000) (f64.const 0)) (i32.store (i32.const ${16 + 4 * i}) (global.get $hash))`,
  );
  return wat(
    `${calls.join(" ")} (i32.store (i32.const 0) (i32.const 16)) (i32.store (i32.const 4) (i32.const ${4 * bodies.length}))
     (drop (call $fd_write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 8)))`,
    `(global $hash (mut i32) (i32.const 1)) (func $other ${mix(3)}) ${functions.join(" ")}`,
  );
}

test("300 random nests of blocks, loops and branches compute what they do unmodified", async () => {
  const bytes = program(fc.sample(statements, { seed: 20261220, numRuns: 300 }));
  let expected;
  const wasi = new WASI({ stdout: (output) => (expected = output) });
  wasi.start(new WebAssembly.Instance(new WebAssembly.Module(bytes), wasi.getImportObject()));
  expect(new Set(new Uint32Array(expected.buffer)).size).toBeGreaterThan(250);

  const machine = await bootForTest({ files: { program: bytes } });
  const { stdoutBytes, stderr } = await machine.run(["./program"]);
  expect([stderr, Array.from(stdoutBytes)]).toEqual(["", Array.from(expected)]);
});

/** A tick comes every 100,000 counts, and takes 2¹⁷ nanoseconds of a seeded machine's time. */
async function ticksOf(machine) {
  const script = "a=$(date +%s%N); ./program && echo $((($(date +%s%N) - a) / 131072))";
  return Number((await machine.exec(script)).stdout);
}

/** Ends a loop that is to go round `count` times. */
const again = (count) =>
  `(br_if 0 (i32.ne (local.tee 0 (i32.add (local.get 0) (i32.const 1))) (i32.const ${count})))`;

test.each([
  [
    "left by return",
    "(loop (if (i32.eqz (local.tee 0 (i32.sub (local.get 0) (i32.const 1)))) (then (return))) (br 0))",
  ],
  [
    "left by a branch out of the function",
    "(loop (br_if 1 (i32.eqz (local.tee 0 (i32.sub (local.get 0) (i32.const 1))))) (br 0))",
  ],
  [
    "left by a tail call",
    "(loop (br_if 0 (local.tee 0 (i32.sub (local.get 0) (i32.const 1))))) (return_call $nothing)",
  ],
])("short loops in a function that is called again and again, and %s, are all counted", async (_, loop) => {
  const ITERATIONS = 500;
  const CALLS = 20_000;
  const main = `(local i32) (loop (call $short (i32.const ${ITERATIONS})) ${again(CALLS)})`;
  const machine = await bootForTest({
    seed: 1,
    files: { program: wat(main, `(func $short (param i32) ${loop}) (func $nothing)`) },
  });
  expect(await ticksOf(machine)).toBeGreaterThanOrEqual((ITERATIONS * CALLS) / 100_000);
});

test.each([
  ["a loop", (work) => wat(`(local i32) (loop ${work} ${again(1e6)})`)],
  ["a function", (work) => wat(`(local i32) (loop (call $long) ${again(1e6)})`, `(func $long ${work})`)],
])("%s with much code and no branch counts for more than a short one", async (_, build) => {
  const machine = await bootForTest({ seed: 1, files: { program: build("nop ".repeat(10 * 4096)) } });
  // One count stands for at most 4,096 bytes of code.
  expect(await ticksOf(machine)).toBeGreaterThanOrEqual((10 * 1e6) / 100_000);
});

test("many calls in a row to a function that calls nothing are each counted, unless it is short", async () => {
  const main = `(local i32) (loop ${"(call $leaf) ".repeat(1000)} ${again(10_000)})`;
  const machine = await bootForTest({
    seed: 1,
    files: { program: wat(main, `(func $leaf ${"nop ".repeat(200)})`) },
  });
  expect(await ticksOf(machine)).toBeGreaterThanOrEqual((1000 * 10_000) / 100_000);
});

test("short loops that are run as a recursion unwinds, with no other count between them, still tick", async () => {
  const program = wat(
    "(call $down (i32.const 100))",
    `(func $short (local i32) (loop ${again(1000)}))
     (func $down (param i32) (if (local.get 0) (then (call $down (i32.sub (local.get 0) (i32.const 1)))))
       ${"(call $short) ".repeat(100)})`,
  );
  const machine = await bootForTest({ seed: 1, files: { program } });
  expect(await ticksOf(machine)).toBeGreaterThanOrEqual((100 * 100 * 1000) / 101_000);
});

test("code that is larger than the pass takes at once is rewritten whole", async () => {
  const adders = Array.from(
    { length: 40 },
    (_, i) => `(func $f${i} (result i32) ${"nop ".repeat(i * i * 70)} (i32.const ${i}))`,
  );
  const sum = adders.map((_, i) => `(call $f${i}) i32.add`).join(" ");
  const program = wat(`(i32.const 0) ${sum} (i32.const 700) i32.sub (call $proc_exit)`, adders.join(" "));
  const machine = await bootForTest({ files: { program } });
  expect(await machine.run(["./program"])).toMatchObject({ stderr: "", exitCode: (39 * 40) / 2 - 700 });
});

// Only an engine with multiple memories accepts this form, even for memory 0.
test.runIf(ENGINES.includes("jspi")).each([
  ["a load", [0x28]],
  ["a SIMD load", [0xfd, 0]],
  ["an atomic load", [0xfe, 0x10]],
])("%s that names its memory cannot hide a loop from the pass", async (_, opcode) => {
  const [NOP, DROP, F64_CONST] = [0x01, 0x1a, 0x44];
  const program = wat(`(i32.const 0) ${"nop ".repeat(opcode.length + 3)} drop (loop (br 0)) nop nop`);
  const nops = Buffer.from([...Array(opcode.length + 3).fill(NOP), DROP]);
  // Taken for an opcode, the offset would swallow the eight bytes that follow.
  program.set([...opcode, 0x42, 0, F64_CONST], Buffer.from(program).indexOf(nops));
  const machine = await bootForTest({ files: { program } });
  expect(await machine.run(["./program"], { timeoutMs: 200 })).toMatchObject({
    stderr: "",
    limit: "timeoutMs",
  });
});

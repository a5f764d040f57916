import { expect, onTestFinished, test, vi } from "vitest";
import { boot as bootAsInBrowser } from "#dist/host/index.js";
import { name, sized } from "#dist/host/wasm/binary.js";
import { bootForTest } from "../support/machines";
import { assemble, cProgram, ENGINES, wat } from "../support/programs";

const tool = await cProgram("tool");
const START = '(func (export "_start"))';
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const withImport = (text) => assemble(`(module (import ${text}) ${START})`);

/** A valid module with the last instruction of `_start`, a nop, replaced. */
function withOpcode(opcode) {
  const bytes = wat("nop");
  bytes[bytes.length - 2] = opcode;
  return bytes;
}

test.each([
  ["text", "hello\n", /not a WebAssembly module/],
  ["an empty file", "", /not a WebAssembly module/],
  ["a truncated module", tool.subarray(0, 5000), /truncated/],
  ["a truncated header", tool.subarray(0, 6), /truncated/],
  ["a component", Uint8Array.of(0, 0x61, 0x73, 0x6d, 0x0d, 0, 1, 0), /component/],
  ["an unknown import", withImport('"env" "puts" (func)'), /imports env\.puts, which kwasi does not provide/],
  [
    "an older WASI",
    withImport('"wasi_unstable" "sched_yield" (func (result i32))'),
    /wasi_unstable\.sched_yield/,
  ],
  ["a call that is the host's alone", withImport('"host" "confine" (func (result i32))'), /host\.confine/],
  ["an imported global", withImport('"env" "g\\0a" (global i32)'), /env\.g\\n/],
  [
    "the wrong signature",
    withImport('"wasi_snapshot_preview1" "fd_close" (func (param i64))'),
    /fd_close as \(i64\) -> \(\)/,
  ],
  ["thread-spawn", withImport('"wasi" "thread-spawn" (func (param i32) (result i32))'), /threads/],
  ["a shared memory", withImport('"env" "memory" (memory 1 1 shared)'), /threads/],
  ["a 64-bit memory", assemble(`(module (memory i64 1) ${START})`), /64-bit memory/],
  ["two memories", assemble(`(module (memory 1) (memory 1) ${START})`), /more than one memory/],
  ["a struct type", Uint8Array.of(...HEADER, 1, 3, 1, 0x5f, 0), /garbage collection/],
  ["a header and a hole", Buffer.alloc(64 << 20).fill(Buffer.from(HEADER), 0, 8), /truncated/],
  ["a later version", Uint8Array.of(0, 0x61, 0x73, 0x6d, 2, 0, 0, 0, 1, 99), /unknown version/],
  ["a repeated section", Uint8Array.of(...wat(""), 11, 1, 0, 11, 1, 0), /repeated/],
  ["a reactor", assemble('(module (func (export "_initialize")))'), /no _start/],
  ["an unknown opcode", withOpcode(0xe9), /opcode/i],
  ["ill-typed code", withOpcode(0x6a), /invalid WebAssembly module/],
  [
    "a use of the global that preemption adds",
    wat("(loop (global.set 0 (i32.const 9)) (br 0))"),
    /invalid WebAssembly module/,
  ],
  ["data outside its memory", wat("", '(data (i32.const 70000) "x")'), /out of bounds/],
])("%s gives one line that names the cause, and status 126", async (_, bytes, cause) => {
  const machine = await bootForTest();
  await machine.install("bad", bytes);
  const { exitCode, stderr } = await machine.run(["bad"]);
  expect(stderr).toMatch(/^kwasi: bad: [^\n]+\n$/);
  expect(stderr).toMatch(cause);
  expect(exitCode).toBe(126);
});

test("a refusal that meets a broken pipe ends only its own process", async () => {
  const machine = await bootForTest({ files: { bad: "\0asm\x01\0\0\0\x7f" } });
  // The loop ends once the reader has gone.
  const script = "{ (while echo; do :; done); ./bad 2>&1; echo $? >&2; } | true";
  expect((await machine.exec(script)).stderr).toBe("141\n");
});

test("sections for debuggers may be anywhere, and names that follow them are still read", async () => {
  const custom = (title, size) => [0, ...sized([...name(title), ...Array(size).fill(0xee)])];
  const [header, rest] = [[0, 8], [8]].map((range) =>
    assemble(`(module (func $culprit (export "_start") unreachable))`, { names: true }).subarray(...range),
  );
  const program = Uint8Array.from([
    ...header,
    ...custom(".debug_info", 200_000),
    ...rest,
    ...custom(".debug_str", 70_000),
  ]);
  const machine = await bootForTest({ files: { program, cut: program.subarray(0, -1) } });
  expect((await machine.run(["./program"])).stderr).toMatch(/unreachable[^]*culprit/);
  expect((await machine.run(["./cut"])).stderr).toMatch(/truncated/);
});

test.each([
  ["outgrow the limit on a function's size", 165_000],
  ["take too much memory to rewrite", 400_000],
])("a valid module that would %s is refused", async (_, loops) => {
  const program = wat("loop end ".repeat(loops));
  expect(WebAssembly.validate(program)).toBe(true);
  const machine = await bootForTest({ files: { program } });
  expect((await machine.run(["./program"])).stderr).toMatch(/too large to be made preemptible/);
});

test("a module may import its memory", async () => {
  const machine = await bootForTest({ files: { p: withImport('"env" "memory" (memory 1)') } });
  expect(await machine.run(["./p"])).toMatchObject({ exitCode: 0, stderr: "" });
});

/** wabt cannot write a table's initializer, so this puts `(ref.func 1)` into the section that it has made. */
function withTableInitializer() {
  const body = "(call $proc_exit (call_indirect (result i32) (i32.const 0)))";
  const plain = Buffer.from(wat(body, "(table 1 funcref) (func (result i32) (i32.const 7))"));
  const [without, entry] = [Buffer.from([4, 4, 1, 0x70, 0, 1]), [0x40, 0, 0x70, 0, 1, 0xd2, 1, 0x0b]];
  const at = plain.indexOf(without);
  const section = Buffer.from([4, ...sized([1, ...entry])]);
  return Buffer.concat([plain.subarray(0, at), section, plain.subarray(at + without.length)]);
}

test.runIf(ENGINES.includes("jspi"))("a table may have an initializer", async () => {
  const machine = await bootForTest({ files: { program: withTableInitializer() } });
  expect(await machine.run(["./program"])).toMatchObject({ stderr: "", exitCode: 7 });
});

test("the pass finds its way through SIMD, bulk memory, references, exceptions and tail calls", async () => {
  const program = wat(
    `(local $n i32) (local $v v128)
     (loop $again
       (local.set $v (i8x16.shuffle 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3 (v128.const i32x4 0x03030303 0x10 0x0b 0x03) (v128.load (i32.const 3))))
       (v128.store8_lane offset=3 3 (i32.const 0) (i32x4.replace_lane 3 (local.get $v) (i32.const 3)))
       (memory.init $bytes (i32.const 16) (i32.const 0) (i32.const 2))
       (table.set $table (i32.const 0) (select (result funcref) (ref.func $next) (ref.null func) (i32.const 1)))
       (drop (f64.const 0x1.0303030303031p+3)) (drop (i32.trunc_sat_f32_s (f32.const 0x1.0606p+3)))
       (local.get $n)
       (loop (param i32) (result i32) (block (block (br_table 0 1 0 1 (i32.const 3)))))
       (drop)
       (try (do (throw $tag (call $indirectly (local.get $n)))) (catch $tag (local.set $n)))
       (br_if $again (i32.lt_u (local.get $n) (i32.const 1000))))
     (call $proc_exit (i32.add (i32.load8_u (i32.const 3)) (i32.div_u (local.get $n) (i32.const 100))))`,
    `(data $bytes "ab") (table $table 1 funcref) (tag $tag (param i32)) (elem declare func $next)
     (func $next (param i32) (result i32) (i32.add (local.get 0) (i32.const 1)))
     (func $indirectly (param i32) (result i32) (return_call_indirect $table (param i32) (result i32) (local.get 0) (i32.const 0)))`,
  );
  const machine = await bootForTest({ files: { program } });
  expect(await machine.run(["./program"])).toMatchObject({ stderr: "", exitCode: 3 + 10 });
});

test.runIf(ENGINES.includes("jspi"))("the pass knows the newer encoding of exceptions", async () => {
  const program = wat(
    "(loop $again (block $caught (try_table (catch $tag $caught) (catch_all $caught) (throw $tag))) (br $again))",
    "(tag $tag)",
  );
  const machine = await bootForTest({ files: { program } });
  expect(await machine.run(["./program"], { timeoutMs: 300 })).toMatchObject({
    stderr: "",
    limit: "timeoutMs",
  });
});

test("a second exec compiles nothing, but a changed file is loaded again", async () => {
  const exits = (code) => wat(`(call $proc_exit (i32.const ${code}))`);
  const machine = await bootForTest({ files: { program: exits(1) } });
  expect((await machine.run(["./program"])).exitCode).toBe(1);
  const compile = vi.spyOn(WebAssembly, "compile");
  onTestFinished(() => compile.mockRestore());
  expect((await machine.run(["./program"])).exitCode).toBe(1);
  expect(compile).not.toHaveBeenCalled();
  await machine.fs.writeFile("program", exits(2));
  expect((await machine.run(["./program"])).exitCode).toBe(2);
});

test("the browser's entry point runs the bundled programs, and stock ones only with JSPI", async () => {
  const machine = await bootAsInBrowser({ files: { tool } });
  onTestFinished(() => machine.close());
  expect((await machine.run(["ls"])).stdout).toBe("tool\n");
  const result = await machine.run(["./tool", "say", "hi"]);
  expect(result.stdout + result.stderr).toMatch(ENGINES.includes("jspi") ? /^hi\n$/ : /lacks JSPI/);
});

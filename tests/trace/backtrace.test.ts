import { describe, expect, test } from "vitest";
import { backtrace } from "#dist/host/base/backtrace.js";
import { skipOptimizingTier } from "../../scripts/quick-wasm.js";
import { bootForTest } from "../support/machines";
import { assemble, ENGINES } from "../support/programs";

skipOptimizingTier();

/** A module with a name of its own, as the linker makes them. `_start` calls `$first`. */
function named(functions) {
  const text = `(module $a.out (memory (export "memory") 1) ${functions} (func $_start (export "_start") (call $first)))`;
  return assemble(text, { names: true });
}

describe.each(ENGINES)("on the %s engine", (engine) => {
  async function crash(program) {
    const machine = await bootForTest({ engine, files: { "/usr/local/bin/p": program } });
    const { signal, stderr } = await machine.run(["p"]);
    const [first, ...frames] = stderr.trimEnd().split("\n");
    expect(first).toMatch(new RegExp(`^kwasi: p: .* \\(${signal}\\)$`));
    return [signal, ...frames.map((frame) => frame.trim())];
  }

  test("a crash names its signal, and the functions that it was in", async () => {
    const program =
      named(`(func $first (call $__original_main)) (func $__original_main (call $unreachable_stack))
      (func $unreachable_stack (drop (i32.div_u (i32.const 1) (i32.load (i32.const 0)))))`);
    expect(await crash(program)).toEqual([
      "SIGFPE",
      "at unreachable_stack",
      "at main",
      "at first",
      "at _start",
    ]);
  });

  test("a backtrace goes deeper than V8's usual ten frames, and leaves that setting as it was", async () => {
    const depth = 20;
    const chain = Array.from({ length: depth }, (_, i) => `(func $f${i} (call $f${i + 1}))`).join(" ");
    const usual = Error.stackTraceLimit;
    Error.stackTraceLimit = 10;
    const lines = await crash(named(`(func $first (call $f0)) ${chain} (func $f${depth} unreachable)`));
    const after = Error.stackTraceLimit;
    Error.stackTraceLimit = usual;
    expect([lines.length, lines[1], lines.at(-1), after]).toEqual([
      depth + 4,
      `at f${depth}`,
      "at _start",
      10,
    ]);
  });

  test("endless recursion takes one line", async () => {
    const lines = await crash(named("(func $first (call $first))"));
    expect(lines).toEqual(["SIGSEGV", expect.stringMatching(/^at first \(3\d times\)$/), "..."]);
  });
});

test("Firefox's form of a stack is read too", () => {
  // As Firefox gave it, for a module named a.out whose outermost function has no name.
  const frames = ["inner", "outer", "_start", ""].map(
    (name, i) => `a.out.${name}@http://127.0.0.1/ line 1 > WebAssembly.compile:wasm-function[${i}]:0x21\n`,
  );
  const stack = `${frames.join("")}@http://127.0.0.1/:1:650\n`;
  expect(backtrace({ stack })).toEqual(["    at inner", "    at outer", "    at _start"]);
});

test("a C program's crash has a backtrace, also in a forked child, which runs under Asyncify", async () => {
  const source = `#include <sys/wait.h>
    #include <unistd.h>
    int average(int sum, int count) { return sum / count; }
    int report(int count) { return average(10, count); }
    int main(int argc, char **argv) { int status; return fork() ? wait(&status), WTERMSIG(status) : report(argc - 1); }`;
  const machine = await bootForTest({ toolchain: true, files: { "crash.c": source } });
  const { exitCode, stderr } = await machine.exec("cc crash.c && ./a.out");
  expect(stderr).toBe(
    "kwasi: ./a.out: divide by zero (SIGFPE)\n    at average\n    at report\n    at main\n    at _start\n",
  );
  expect(exitCode).toBe(8);
});

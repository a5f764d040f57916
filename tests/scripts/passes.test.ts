/** The passes of scripts/passes, each on a module of a few functions. */
import { readdirSync, readFileSync } from "node:fs";
import binaryen from "binaryen";
import { describe, expect, test } from "vitest";
import { callGraph } from "../../scripts/passes/call-graph.js";
import { rewrite, walk } from "../../scripts/passes/expressions.js";
import { addGlobalAccessors } from "../../scripts/passes/globals.js";
import { postprocess } from "../../scripts/passes/postprocess.js";
import { dropNeedlessFrames } from "../../scripts/passes/shadow-stack.js";
import { functionsOf } from "../../scripts/passes/symbols.js";
import { addUntracedCopies } from "../../scripts/passes/untraced.js";

function parse(text) {
  const module = binaryen.parseText(`(module ${text})`);
  module.setFeatures(binaryen.Features.All);
  return module;
}

const instantiate = (bytes, imports = {}) =>
  new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports;

describe("walking a body", () => {
  const X = "(i32.const 1)";
  const V = `(i32x4.splat ${X})`;
  const BODY = `
    (block $out (loop $again
      (if ${X} (then (local.set 0 ${X})) (else (global.set $g ${X})))
      (drop (block $value (result i32) (drop (br_if $value ${X} ${X})) (br_table $value $value ${X} ${X})))
      (drop (call $f (call_indirect (param i32) (result i32) ${X} ${X})))
      (i32.store ${X} (i32.load (select ${X} (i32.add ${X} ${X}) (memory.grow ${X}))))
      (memory.copy ${X} ${X} ${X}) (memory.fill ${X} ${X} ${X}) (memory.init $d ${X} ${X} ${X}) (data.drop $d)
      (drop (i32x4.extract_lane 0 (i32x4.replace_lane 0 (i32x4.shl ${V} ${X}) ${X})))
      (drop (v128.bitselect ${V} (v128.load8x8_u ${X}) (v128.load8_lane 0 ${X} ${V})))
      (drop (i8x16.shuffle ${"0 ".repeat(16)} ${V} ${V}))))
    (return ${X})`;
  const bodyOf = (module) => functionsOf(module)[0].body;
  const moduleWith = (body) =>
    parse(`(memory 1) (table 1 funcref) (data $d "") (global $g (mut i32) (i32.const 0))
      (func $f (param i32) (result i32) ${body})`);

  test("meets the operands of every kind of expression", () => {
    let constants = 0;
    walk(bodyOf(moduleWith(BODY)), (_, kind) => (constants += kind === "Const"));
    expect(constants).toBe(BODY.split(X).length - 1);
  });

  test("can replace each of them", () => {
    const module = moduleWith(BODY);
    rewrite(bodyOf(module), (expression, kind) => (kind === "Const" ? module.i32.const(2) : expression));
    expect(module.emitText()).toBe(moduleWith(BODY.replaceAll(X, "(i32.const 2)")).emitText());
  });

  test("refuses a kind that it does not know, instead of missing a call inside it", () => {
    const module = moduleWith(`(i32.atomic.rmw.add ${X} (call $f ${X}))`);
    expect(() => callGraph(functionsOf(module))).toThrow(/does not know the operands[^]*atomic\.rmw/);
  });
});

describe("untraced copies", () => {
  /** Each call returns actorLayers + 10, if it reads that switch. */
  const KERNEL = `
    (memory (export "memory") 1)
    (global $any/file/tracing (export "tracing") (mut i32) (i32.const 0))
    (global $other/paused (export "paused") (mut i32) (i32.const 0))
    (global $any/file/actorLayers (export "actorLayers") (mut i32) (i32.const 5))
    (func $point (result i32) (global.get $any/file/actorLayers))
    (func $plain (export "getpid") (result i32) (i32.const 10))
    (func $middle (param i64) (result i32) (i32.add (call $point) (i32.wrap_i64 (local.get 0))))
    (func $read (export "read") (export "fktrace") (export "control") (result i32)
      (call $middle (i64.extend_i32_u (call $plain))))`;
  const SYSCALLS = ["read", "fktrace", "getpid"];

  function processed(text = KERNEL) {
    binaryen.setDebugInfo(true);
    return postprocess(parse(text).emitBinary(), { isUserland: false, quick: false, syscalls: SYSCALLS });
  }

  test("are made of the functions that can reach a switch, and of no others", () => {
    const module = parse(KERNEL);
    addUntracedCopies(module, SYSCALLS);
    const copies = functionsOf(module).filter(({ name }) => name.startsWith("untraced/"));
    expect(copies.map(({ name }) => name)).toEqual(["untraced/point", "untraced/middle", "untraced/read"]);
  });

  test.each(["tracing", "paused"])("serve a system call only while %s is off", (name) => {
    const kernel = instantiate(processed());
    expect([kernel.read(), kernel.getpid()]).toEqual([10, 10]);
    kernel[name].value = 1;
    expect([kernel.read(), kernel.getpid()]).toEqual([15, 10]);
  });

  test("serve neither the call that turns tracing on nor the host's controls", () => {
    const kernel = instantiate(processed());
    expect([kernel.fktrace(), kernel.control()]).toEqual([15, 15]);
  });

  test("come out the same whatever binaryen was set to before", () => {
    // Too large to be inlined whatever it does, and small enough if loops are allowed.
    const stores = "(i32.store (local.get 0) (i32.load offset=4 (local.get 0)))".repeat(8);
    const looping = `${KERNEL}
      (func $loop (param i32) (loop ${stores} (br_if 0 (i32.load (local.get 0)))))
      (func (export "twice") (call $loop (i32.const 0)) (call $loop (i32.const 8)))`;
    const [first, second] = [true, false].map((isAllowed) => {
      binaryen.setAllowInliningFunctionsWithLoops(isAllowed);
      return processed(looping);
    });
    expect(first).toEqual(second);
  });

  test.each([
    [
      "a switch is missing",
      KERNEL.replace("other/paused", "other/held"),
      /untraced\.js .* paused, .* has none/,
    ],
    [
      "two globals have a switch's name",
      `${KERNEL} (global $third/paused (mut i32) (i32.const 0))`,
      /has other\/paused and third\/paused/,
    ],
    ["a system call is not exported", KERNEL.replace('(export "read")', ""), /kernel exports read/],
  ])("stop the build if %s", (_, text, message) => {
    expect(() => processed(text)).toThrow(message);
  });
});

describe("shadow-stack frames", () => {
  const POINTER = "(global.get $~lib/memory/__stack_pointer)";
  const move = (how) => `(global.set $~lib/memory/__stack_pointer (i32.${how} ${POINTER} (i32.const 24)))`;
  /** A function that returns its root, which it keeps in a frame while it does `work`. */
  const framed = (name, work) => `
    (func $${name} (export "${name}") (result i32) (local $root i32)
      ${move("sub")} (call $~stack_check) (memory.fill ${POINTER} (i32.const 0) (i32.const 24))
      (i32.store offset=4 ${POINTER} (local.tee $root (i32.const 7)))
      (call $look) ${work} ${move("add")} (local.get $root))`;
  const PROGRAM = `
    (import "test" "look" (func $look))
    (memory 1) (table funcref (elem $nothing))
    (global $~lib/memory/__stack_pointer (export "pointer") (mut i32) (i32.const 1024))
    (func $~stack_check (if (i32.lt_s ${POINTER} (i32.const 0)) (then unreachable)))
    (func $~lib/rt/__visit_globals) (func $new (call $~lib/rt/__visit_globals)) (func $nothing)
    ${framed("accessor", "(call $nothing)")}
    ${framed("allocating", "(call $new)")}
    ${framed("indirect", "(call_indirect (i32.const 0))")}
    ${framed("peeking", `(drop (i32.load ${POINTER}))`)}`;

  test.each([
    ["cannot reach the collector loses its frame", "accessor", 0],
    ["can reach the collector keeps its frame", "allocating", 24],
    ["calls through the table keeps its frame", "indirect", 24],
    ["has another use for the stack pointer keeps all of its frame", "peeking", 24],
  ])("a function that %s", (_, name, frameSize) => {
    const module = parse(PROGRAM);
    dropNeedlessFrames(module);
    const depths = [];
    const look = () => depths.push(1024 - program.pointer.value);
    const program = instantiate(module.emitBinary(), { test: { look } });
    expect(program[name]()).toBe(7);
    look();
    expect(depths).toEqual([frameSize, 0]);
  });

  test.each(["__stack_pointer", "~stack_check", "__visit_globals"])(
    "the build stops if %s is renamed",
    (name) => {
      expect(() => dropNeedlessFrames(parse(PROGRAM.replaceAll(name, "renamed")))).toThrow(
        `shadow-stack.js assumes that exactly one symbol is called ${name}, but the module has none`,
      );
    },
  );
});

describe("saved globals", () => {
  test("come back from memory, whatever their types", () => {
    const TYPES = ["i32", "i64", "f32", "f64"];
    const globals = TYPES.map((type) => `(global (export "${type}") (mut ${type}) (${type}.const 3))`);
    const module = parse(`(memory 1) ${globals.join("")}`);
    addGlobalAccessors(module);
    const exports = instantiate(module.emitBinary());
    exports.save_globals(64);
    for (const type of TYPES) exports[type].value = type === "i64" ? 0n : 0;
    exports.restore_globals(64);
    expect(TYPES.map((type) => exports[type].value)).toEqual([3, 3n, 3, 3]);
  });

  test.each([
    ["too many", "(global (mut i32) (i32.const 0))".repeat(1001), /1001 mutable globals do not fit/],
    ["too wide", "(global $wide (mut v128) (v128.const i64x2 0 0))", /wide cannot be saved/],
  ])("stop the build if they are %s", (_, globals, message) => {
    expect(() => addGlobalAccessors(parse(`(memory 1) ${globals}`))).toThrow(message);
  });
});

test("the passes import only binaryen and each other, so that a browser can run them", () => {
  const folder = new URL("../../scripts/passes/", import.meta.url);
  const imported = readdirSync(folder).flatMap((file) =>
    [...readFileSync(new URL(file, folder), "utf8").matchAll(/from "([^"]+)"/g)].map(([, name]) => name),
  );
  expect(new Set(imported.filter((name) => !name.startsWith("./")))).toEqual(new Set(["binaryen"]));
});

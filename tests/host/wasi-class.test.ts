import { closeSync, openSync, readdirSync, readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { WASI as NodeWasi } from "node:wasi";
import { RubyVM } from "@ruby/wasm-wasi";
import { expect, test } from "vitest";
import { WASI } from "kwasi/wasi";
import { hostDirectory } from "../support/machines";
import { assemble, cProgram, packageFile, wat } from "../support/programs";

const tool = await cProgram("tool");
const instantiate = (wasi, bytes) =>
  new WebAssembly.Instance(new WebAssembly.Module(bytes), wasi.getImportObject());

function runTool(line, options) {
  let output = "";
  const wasi = new WASI({
    args: ["tool", ...line.split(" ")],
    stdout: (bytes) => (output += Buffer.from(bytes)),
    ...options,
  });
  return { status: wasi.start(instantiate(wasi, tool)), output, wasi };
}

test("with host directories and descriptors, it does what node:wasi does", () => {
  const outcomes = [WASI, NodeWasi].map((Class) => {
    const base = hostDirectory({ input: "typed\n", "box/f": "file\n", secret: "secret" });
    const [stdin, stdout] = [openSync(`${base}/input`, "r"), openSync(`${base}/output`, "w")];
    const args =
      "tool env show - show /box/f save /box/new list /box show /box/../secret nap 5 exit 300".split(" ");
    const wasi = new Class({
      version: "preview1",
      args,
      env: { A: "b" },
      preopens: { "/box": `${base}/box` },
      stdin,
      stdout,
    });
    const status = wasi.start(instantiate(wasi, tool));
    [stdin, stdout].forEach((fd) => closeSync(fd));
    return [status, readFileSync(`${base}/output`, "utf8"), readFileSync(`${base}/box/new`, "utf8")];
  });
  expect(outcomes[0]).toEqual(outcomes[1]);
});

test("a null preopen is a directory in memory, which `files` fills and `readFile` reads", () => {
  const files = { "/data/sub/a": "A", "/data/inner/b": "B", c: "C" };
  const { output, wasi } = runTool("show /data/sub/a show /data/inner/b show c save /data/out", {
    preopens: { "/data": null, "/data/inner": null, ".": null },
    files,
  });
  expect(output).toBe("ABC");
  expect(String(Buffer.from(wasi.readFile("/data/out")))).toBe("saved");
});

test("`files` never writes to the host", () => {
  expect(() => new WASI({ preopens: { "/box": hostDirectory() }, files: { "/box/a": "" } })).toThrow(
    "not under a preopen in memory",
  );
});

test("a sleep blocks for its time", () => {
  const start = performance.now();
  runTool("nap 30");
  expect(performance.now() - start).toBeGreaterThanOrEqual(30);
});

test("a reactor's exports can be called after `initialize`", () => {
  const wasi = new WASI({ args: ["a", "b"] });
  const instance = instantiate(
    wasi,
    assemble(`(module
    (import "wasi_snapshot_preview1" "args_sizes_get" (func $sizes (param i32 i32) (result i32)))
    (memory (export "memory") 1)
    (func (export "_initialize") (i32.store (i32.const 8) (i32.const 40)))
    (func (export "answer") (result i32)
      (drop (call $sizes (i32.const 0) (i32.const 4))) (i32.add (i32.load (i32.const 0)) (i32.load (i32.const 8)))))`),
  );
  wasi.initialize(instance);
  expect(instance.exports.answer()).toBe(42);
});

test.each([
  ["starting twice", (wasi, instance) => [wasi.start(instance), wasi.start(instance)]],
  ["a call before the start", (wasi) => wasi.wasiImport.args_sizes_get(0, 4)],
  ["initializing a command", (wasi, instance) => wasi.initialize(instance)],
  [
    "a module with no memory",
    (wasi) => wasi.start(instantiate(wasi, assemble('(module (func (export "_start")))'))),
  ],
])("%s fails with node:wasi's code", (_, misuse) => {
  const [ours, nodes] = [WASI, NodeWasi].map((Class) => {
    const wasi = new Class({ version: "preview1" });
    try {
      misuse(wasi, instantiate(wasi, wat("")));
    } catch (error) {
      return error.code;
    }
  });
  expect(nodes).toMatch(/^ERR_/);
  expect(ours).toBe(nodes);
});

const MAKER = `(import "wasi_snapshot_preview1" "path_create_directory" (func $mkdir (param i32 i32 i32) (result i32)))
  MEMORY (data (i32.const 0) "made") (func (export "_start"))
  (func (export "make") (result i32) (call $mkdir (i32.const 3) (i32.const 0) (i32.const 4)))`;
const maker = (memory = '(memory (export "memory") 1)') =>
  assemble(`(module ${MAKER.replace("MEMORY", memory)})`);

test.each([
  ["this context", WebAssembly],
  ["another", runInNewContext("WebAssembly")],
])(
  "an instance of %s can use its preopens after `start` has returned, as under node:wasi",
  (_, { Instance, Module }) => {
    const [ours, nodes] = [WASI, NodeWasi].map((Class) => {
      const directory = hostDirectory();
      const wasi = new Class({ version: "preview1", preopens: { "/box": directory } });
      const instance = new Instance(new Module(maker()), wasi.getImportObject());
      return [wasi.start(instance), instance.exports.make(), readdirSync(directory)];
    });
    expect(nodes).toEqual([0, 0, ["made"]]);
    expect(ours).toEqual(nodes);
  },
);

test("`finalizeBindings` takes a memory that the instance does not export", () => {
  const [directory, memory] = [hostDirectory(), new WebAssembly.Memory({ initial: 1 })];
  const wasi = new WASI({ preopens: { "/box": directory } });
  const module = new WebAssembly.Module(maker('(import "env" "memory" (memory 1))'));
  const instance = new WebAssembly.Instance(module, { ...wasi.getImportObject(), env: { memory } });
  wasi.finalizeBindings(instance, { memory });
  expect([instance.exports.make(), readdirSync(directory)]).toEqual([0, ["made"]]);
});

test("a trap reaches the caller", () => {
  expect(() => runTool("abort")).toThrow(WebAssembly.RuntimeError);
});

test("it runs Ruby, with its standard library, in place of node:wasi", async () => {
  const module = await WebAssembly.compile(packageFile("@ruby/3.4-wasm-wasi/dist/ruby+stdlib.wasm"));
  const script = `require "json"
    Dir.mkdir("/work/out")
    File.write("/work/out/sum.json", JSON.generate(sum: File.readlines("/work/numbers").sum(&:to_i)))
    "#{ENV["WHO"]} #{Dir.glob("/work/**/*").sort.join(" ")} #{File.read("/work/out/sum.json")}"`;
  const preopens = { "/work": hostDirectory({ numbers: "1\n2\n39\n" }) };
  const wasip1 = new WASI({ version: "preview1", env: { WHO: "me" }, preopens });
  const { vm } = await RubyVM.instantiateModule({ module, wasip1 });
  expect(vm.eval(script).toString()).toBe('me /work/numbers /work/out /work/out/sum.json {"sum":42}');
});

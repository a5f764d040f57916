/** The same programs here and on @wasmer/wasi, which shares no code with kwasi. */
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { WASI } from "kwasi/wasi";
import { bootForTest } from "../support/machines";
import { cProgram } from "../support/programs";

const wasmer = createRequire(import.meta.url)("@wasmer/wasi");
const env = { GREETING: "héllo wörld" };

async function onWasmer(bytes, args, stdin) {
  await wasmer.init();
  const wasi = new wasmer.WASI({ args, env });
  wasi.fs.createDir("/work");
  wasi.setStdinString(stdin);
  const exitCode = wasi.start(wasi.instantiate(new WebAssembly.Module(bytes), {}));
  return { exitCode, stdout: wasi.getStdoutString(), stderr: wasi.getStderrString() };
}

async function asProcess(bytes, args, stdin) {
  const machine = await bootForTest({ cwd: "/work" });
  await machine.install(args[0], bytes);
  const { exitCode, stdout, stderr } = await machine.run(args, { env, replaceEnv: true, stdin });
  return { exitCode, stdout, stderr };
}

function underClass(bytes, args) {
  const [stdout, stderr] = [[], []];
  const wasi = new WASI({
    args,
    env,
    preopens: { "/work": null },
    stdout: (chunk) => stdout.push(chunk),
    stderr: (chunk) => stderr.push(chunk),
  });
  const exitCode = wasi.start(
    new WebAssembly.Instance(new WebAssembly.Module(bytes), wasi.getImportObject()),
  );
  return { exitCode, stdout: String(Buffer.concat(stdout)), stderr: String(Buffer.concat(stderr)) };
}

test.each([
  [["files", "one", "two words", "ünï"], ""],
  [["tool", "env", "say", "", "warn", "careful", "exit", "42"], ""],
  [
    ["tool", "save", "/work/a", "save", "/work/b", "show", "/work/a", "list", "/work", "show", "/work/none"],
    "",
  ],
  [["tool", "show", "-"], "line\r\n".repeat(20_000)],
])("%j gives the same output and status", async (args, stdin) => {
  const bytes = await cProgram(args[0]);
  const expected = await onWasmer(bytes, args, stdin);
  expect(expected.stdout).not.toBe("");
  expect(await asProcess(bytes, args, stdin)).toEqual(expected);
  if (stdin === "") expect(underClass(bytes, args)).toEqual(expected);
});

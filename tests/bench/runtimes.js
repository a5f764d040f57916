/**
 * Runs one WASI program on one runtime: `node runtimes.js RUNTIME PROGRAM.wasm HOST_DIRECTORY ARG...`.
 * The program gets an empty directory as /work. Each run has a process to itself, so none warms another.
 */
import { readFileSync } from "node:fs";

const [runtime, path, hostDirectory, ...rest] = process.argv.slice(2);
const bytes = readFileSync(path);
const args = ["program", ...rest];

async function withClass(WASI, directory) {
  const wasi = new WASI({ version: "preview1", args, preopens: { "/work": directory } });
  return wasi.start(new WebAssembly.Instance(new WebAssembly.Module(bytes), wasi.getImportObject()));
}

async function onImage() {
  const image = `${hostDirectory}/disk.img`;
  (await import("#dist/host/node/image-file.js")).makeImage(image, 1 << 30);
  return asProcess({ mounts: { "/work": { type: "disk", path: image } } });
}

async function asProcess(options) {
  const machine = await (await import("kwasi")).boot({ cwd: "/work", ...options });
  await machine.install("program", bytes);
  const { stdout, stderr, exitCode } = await machine.run(args);
  process.stdout.write(stdout + stderr);
  await machine.close();
  return exitCode;
}

async function onWasmer() {
  const { init, WASI } = await import("@wasmer/wasi");
  await init();
  const wasi = new WASI({ args, env: {} });
  wasi.fs.createDir("/work");
  const status = wasi.start(wasi.instantiate(new WebAssembly.Module(bytes), {}));
  process.stdout.write(wasi.getStdoutString() + wasi.getStderrString());
  return status;
}

/** Its directory in memory has a name of its own. */
async function onWasmerSdk() {
  const { Wasmer } = await import("@wasmer/sdk/node");
  const wasmer = new Wasmer({ cache: false });
  const program = await wasmer.packages.load(new Uint8Array(bytes));
  const sandbox = await wasmer.sandboxes.create({ packages: [program] });
  const output = await sandbox.command(program, ["/workspace", ...rest.slice(1)]).run();
  process.stdout.write(output.text());
  await sandbox.close();
  await wasmer.close();
  return 0;
}

async function onBrowserShim() {
  const { ConsoleStdout, File, OpenFile, PreopenDirectory, WASI } = await import("@bjorn3/browser_wasi_shim");
  const output = () => ConsoleStdout.lineBuffered(console.log);
  const descriptors = [
    new OpenFile(new File([])),
    output(),
    output(),
    new PreopenDirectory("/work", new Map()),
  ];
  const wasi = new WASI(args, [], descriptors, { debug: false });
  return wasi.start(
    new WebAssembly.Instance(new WebAssembly.Module(bytes), { wasi_snapshot_preview1: wasi.wasiImport }),
  );
}

const RUNTIMES = {
  "kwasi-class": async () => withClass((await import("kwasi/wasi")).WASI, null),
  "kwasi-class-hostfs": async () => withClass((await import("kwasi/wasi")).WASI, hostDirectory),
  "kwasi-jspi": () => asProcess({ engine: "jspi" }),
  "kwasi-worker": () => asProcess({ engine: "worker" }),
  "kwasi-image": onImage,
  "node:wasi": async () => withClass((await import("node:wasi")).WASI, hostDirectory),
  "@wasmer/wasi": onWasmer,
  "@wasmer/sdk": onWasmerSdk,
  browser_wasi_shim: onBrowserShim,
};

process.exitCode = await RUNTIMES[runtime]();

/**
 * `npm run test:wasi -- DIR`: runs the preview1 tests of a checkout of WebAssembly/wasi-testsuite
 * (branch prod/testsuite-base), on tmpfs and then on hostfs. It fails unless all pass on tmpfs.
 */
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { boot } from "kwasi";

const GUEST_ROOT = "/suite";

function findTests(directory) {
  return readdirSync(directory, { recursive: true })
    .filter((path) => path.endsWith(".wasm") && !/wasip[2-9]/.test(path))
    .sort()
    .map((path) => {
      const wasm = join(directory, path);
      const json = wasm.replace(/\.wasm$/, ".json");
      return {
        name: basename(path, ".wasm"),
        wasm,
        spec: existsSync(json) ? JSON.parse(readFileSync(json, "utf8")) : {},
      };
    });
}

async function copyIn(machine, from) {
  await machine.fs.mkdir(GUEST_ROOT);
  for (const entry of readdirSync(from, { recursive: true, withFileTypes: true })) {
    const source = join(entry.parentPath, entry.name);
    const target = `${GUEST_ROOT}/${relative(from, source)}`;
    if (entry.isDirectory()) await machine.fs.mkdir(target, { recursive: true });
    else await machine.fs.writeFile(target, readFileSync(source));
  }
}

/** Returns what went wrong, if anything did. */
async function runTest({ name, wasm, spec }, fileSystem) {
  const fixture = spec.root && join(dirname(wasm), spec.root);
  const scratch = mkdtempSync(join(tmpdir(), "kwasi-suite-"));
  if (fixture && fileSystem === "hostfs") cpSync(fixture, scratch, { recursive: true });
  const mounts = fileSystem === "hostfs" ? { [GUEST_ROOT]: { type: "host", path: scratch, mode: "rw" } } : {};
  const machine = await boot({ mounts, limits: { timeoutMs: 30_000 } });
  try {
    if (fixture && fileSystem === "tmpfs") await copyIn(machine, fixture);
    await machine.install(name, readFileSync(wasm));
    const options = { env: spec.env ?? {}, replaceEnv: true, preopens: fixture ? { "/": GUEST_ROOT } : {} };
    const result = await machine.run([name, ...(spec.args ?? [])], options);
    if (result.exitCode !== (spec.exit_code ?? 0)) return `status ${result.exitCode}\n${result.stderr}`;
    const wrong = ["stdout", "stderr"].find((stream) => stream in spec && result[stream] !== spec[stream]);
    return wrong && `unexpected ${wrong}: ${JSON.stringify(result[wrong])}`;
  } finally {
    await machine.close();
    rmSync(scratch, { recursive: true });
  }
}

const directory = process.argv[2] && resolve(process.env.INIT_CWD ?? ".", process.argv[2]);
const tests = directory && existsSync(directory) ? findTests(directory) : [];
if (tests.length === 0) {
  console.error("usage: npm run test:wasi -- DIR, where DIR holds the built tests of wasi-testsuite");
  process.exit(2);
}
for (const fileSystem of ["tmpfs", "hostfs"]) {
  let failed = 0;
  for (const test of tests) {
    const problem = await runTest(test, fileSystem);
    if (!problem) continue;
    failed++;
    console.log(`FAIL ${test.name} on ${fileSystem}: ${problem.trimEnd()}`);
  }
  console.log(`${fileSystem}: ${tests.length - failed} passed, ${failed} failed`);
  if (failed > 0 && fileSystem === "tmpfs") process.exitCode = 1;
}

/** Runs a command both in kwasi and on the host, over the same files, so that the host's tool is the oracle. */
import { chmodSync, lstatSync, mkdtempSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { beforeEach, expect, inject, test } from "vitest";
import { bootForTest, hostDirectory } from "./machines";
import { spawnSync } from "./spawn";

/** A test that needs a tool of the host's is skipped without it, except in CI, where it must run. */
export function testWith(available) {
  return available || process.env.CI === "true" ? test : test.skip;
}

export const gnuTest = testWith(spawnSync("ls", ["--version"], { encoding: "utf8" }).stdout?.includes("GNU"));

/**
 * kwasi's `program` follows GNU's `release`, which is Debian 12's, and later ones answer some cases differently.
 * Where the host has a later one, this skips the file's tests whose names start with any of `cases`.
 */
export function changedAfter(program, release, cases) {
  const { stdout } = spawnSync(program, ["--version"], { encoding: "utf8" });
  const version = /GNU.*\) (\d[\d.]*)/.exec(stdout)?.[1];
  if (!(version?.localeCompare(release, "en", { numeric: true }) > 0)) return;
  beforeEach(({ task, skip }) => {
    const hasChanged = cases.some((start) => task.name.startsWith(start));
    skip(hasChanged, `GNU's ${program} has changed here since ${release}, and the host has ${version}`);
  });
}

/**
 * For a check of what depends on today's date. kwasi and the host cannot be asked at the same instant, so if
 * midnight (UTC) falls during the check, it counts for nothing and is made again.
 */
export async function withinOneDay(check) {
  // The margin covers a host tool's coarse clock, which lags.
  const dayAt = (offsetMs) => new Date(Date.now() + offsetMs).getUTCDate();
  const day = dayAt(-100);
  const failure = await check().then(
    () => undefined,
    (error) => ({ error }),
  );
  if (dayAt(100) !== day) return withinOneDay(check);
  if (failure) throw failure.error;
}

/** Only root can read a file whose mode forbids it. */
function contentsOf(path, mode) {
  const OWNER_READS = 0o400;
  if (mode & OWNER_READS) return readFileSync(path, "latin1");
  chmodSync(path, mode | OWNER_READS);
  const contents = readFileSync(path, "latin1");
  chmodSync(path, mode);
  return contents;
}

/** Every file under `root`, with its type, mode and contents. */
export function treeOf(root) {
  return readdirSync(root)
    .sort()
    .map((name) => {
      const path = `${root}/${name}`;
      const stats = lstatSync(path);
      const contents = stats.isDirectory()
        ? treeOf(path)
        : stats.isSymbolicLink()
          ? readlinkSync(path)
          : stats.isFile()
            ? contentsOf(path, stats.mode)
            : "";
      return [name, stats.mode.toString(8), contents];
    });
}

/** A host directory that the shell script `setup` has filled. */
export function prepared(setup) {
  return fill(hostDirectory(), setup);
}

function fill(directory, setup) {
  const options = { cwd: directory, env: { ...process.env, TZ: "UTC" }, encoding: "utf8" };
  const { status, stderr } = spawnSync("sh", ["-ec", `umask 022; ${setup}`], options);
  expect(status, stderr).toBe(0);
  return directory;
}

/** By script. Most tests share theirs with many others, and copying its files is quicker than running it. */
const templates = new Map();

function twoPrepared(setup) {
  const directories = [hostDirectory(), hostDirectory()];
  if (!setup) return directories;
  if (!templates.has(setup)) templates.set(setup, fill(mkdtempSync(`${inject("scratch")}/`), setup));
  const script = 'for each; do cp -a "$0/." "$each"; done';
  // It fails if the script has made a file unreadable.
  const { status } = spawnSync("sh", ["-ec", script, templates.get(setup), ...directories]);
  return status === 0 ? directories : [prepared(setup), prepared(setup)];
}

export const ENVIRONMENT = { LC_ALL: "C.UTF-8", TZ: "UTC" };

export function runOnHost(argv, directory, stdin = "") {
  const env = { ...ENVIRONMENT, PATH: process.env.PATH };
  const options = { cwd: directory, input: stdin, env, maxBuffer: 1 << 28, timeout: 60_000 };
  // `env` finds the program itself, where the shell would run a built-in.
  const { status, stdout, stderr } = spawnSync(
    "sh",
    ["-c", 'umask 022; exec env "$@"', "sh", ...argv],
    options,
  );
  return { status, stdout: stdout.toString("latin1"), stderr: stderr.toString("latin1") };
}

export async function runInKwasi(argv, directory, stdin = "") {
  const machine = await bootForTest({
    cwd: "/work",
    env: ENVIRONMENT,
    mounts: { "/work": { type: "host", path: directory, mode: "rw" } },
  });
  const { exitCode, stdoutBytes, stderrBytes } = await machine.run(argv, { stdin, timeoutMs: 60_000 });
  const text = (bytes) => Buffer.from(bytes).toString("latin1");
  return { status: exitCode, stdout: text(stdoutBytes), stderr: text(stderrBytes) };
}

/** Output, status and the files left must be equal. Diagnostics are worded differently, so only their presence is. */
export async function expectSameAsHost(argv, { setup = "", stdin = "" } = {}) {
  const [theirs, ours] = twoPrepared(setup);
  const outcome = ({ status, stdout, stderr }, directory) => ({
    status,
    stdout,
    complained: stderr !== "",
    tree: treeOf(directory),
  });
  const actual = await runInKwasi(argv, ours, stdin);
  expect(outcome(actual, ours), actual.stderr).toEqual(outcome(runOnHost(argv, theirs, stdin), theirs));
}

/**
 * One test for each case, which is a command line split at spaces, or an array of arguments, or an
 * object with `argv` (either of those) and its own `setup` or `stdin`.
 */
export function sameAsGnu(cases, defaults = {}) {
  for (const entry of cases) {
    const { argv, ...options } = entry.argv ? entry : { argv: entry };
    const args = typeof argv === "string" ? argv.split(" ") : argv;
    const input =
      options.stdin === undefined ? "" : ` < ${JSON.stringify(String(options.stdin).slice(0, 30))}`;
    gnuTest(`${args.join(" ")}${input} does what GNU's does`, () =>
      expectSameAsHost(args, { ...defaults, ...options }),
    );
  }
}

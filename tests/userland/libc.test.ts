import { spawnSync } from "node:child_process";
import asc from "assemblyscript/asc";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { bootForTest } from "../support/machines";
import { TestProcess } from "../support/process";
import { prepared, testWith } from "../support/reference";

let program;
const flags = ["--outFile", "libc.wasm", "--optimizeLevel", "0", "--enable", "simd", "--use", "abort="];
const { error, stderr } = await asc.main(["tests/programs/libc.as.ts", ...flags], {
  writeFile: (_, bytes) => void (program = bytes),
});
if (error) throw new Error(String(stderr));

const bashTest = testWith(spawnSync("bash", ["-c", ":"]).status === 0);

async function start(files = {}, options = {}) {
  const machine = await bootForTest({ ...options, files: { "/usr/local/bin/libc": program, ...files } });
  const libc = async (...args) => {
    const result = await machine.run(["libc", ...args]);
    expect(result).toMatchObject({ stderr: "", exitCode: 0 });
    return result.stdout.slice(0, -1).split("\n");
  };
  return { machine, libc };
}

function bash(script, args, cwd) {
  const options = { cwd, encoding: "utf8", env: { LC_ALL: "C.UTF-8", PATH: process.env.PATH } };
  return spawnSync("bash", ["-c", script, "bash", ...args], options)
    .stdout.slice(0, -1)
    .split("\n");
}

const emptyFiles = (...paths) => Object.fromEntries(paths.map((path) => [path, ""]));

test("directory streams are independent, and a position survives a removal before it", async () => {
  const { libc } = await start(emptyFiles("d/a", "d/b", "d/c"));
  expect(await libc("streams", "d")).toEqual([". .", ".. ..", "a a", "b", "b", "8", "0"]);
});

test("scandir sorts by name, or in the order that strverscmp(3) gives as its example", async () => {
  const ordered = ["000", "00", "01", "010", "09", "0", "1", "9", "10"];
  const { libc } = await start(emptyFiles(...ordered.toSorted().toReversed()));
  expect([await libc("scandir", "name"), await libc("scandir", "version")]).toEqual([
    ordered.toSorted(),
    ordered,
  ]);
});

test("ftw follows links without going round a cycle, and nftw can keep off links, go depth first, and stop", async () => {
  const { machine, libc } = await start(emptyFiles("t/d/f", "u/stop", "u/unseen"));
  await machine.fs.symlink("d", "t/link");
  await machine.fs.symlink("..", "t/d/up");
  expect(await libc("ftw", "t")).toEqual(["t", "t/d", "t/d/f", "t/link", "t/link/f", "0"]);
  expect(await libc("nftw", "t", "5")).toEqual(["t/d/f", "t/d/up", "t/d", "t/link", "t", "0"]);
  expect([await libc("nftw", "u", "0"), await libc("ftw", "missing")]).toEqual([
    ["u", "u/stop", "9"],
    ["-1"],
  ]);
  await machine.fs.unlink("u/stop");
  expect((await libc("nftw", "/", "3")).filter((path) => /^\/(dev|proc)/.test(path))).toEqual([
    "/dev",
    "/proc",
  ]);
});

test("tmpfile has no name, and creat, truncate and remove do as they say", async () => {
  const { machine, libc } = await start();
  await machine.fs.mkdir("directory");
  expect([await libc("files"), await machine.fs.readdir("."), await machine.fs.readdir("/tmp")]).toEqual([
    ["8", "0", "7", "0"],
    [],
    [],
  ]);
});

test("getpwent and getgrent give each entry once, in order", async () => {
  const files = { "/etc/passwd": "b:x:7:7::/:/bin/sh\na:x:3:3::/:/bin/sh\n", "/etc/group": "g:x:9:a,b\n" };
  expect(await (await start(files)).libc("accounts")).toEqual(["b 7", "a 3", "g 9"]);
});

test("execvpe searches the caller's PATH, and passes on only the environment that it is given", async () => {
  const { libc } = await start();
  expect(await libc("execvpe", "PATH=/nowhere", "env")).toEqual(["PATH=/nowhere"]);
});

test("a piped command gets its input even if its parent's standard input is closed", async () => {
  const { machine } = await start();
  const result = await machine.exec(`awk 'BEGIN { print "hi" | "cat" }' <&-`);
  expect(result).toMatchObject({ stdout: "hi\n", stderr: "" });
});

test("lockf sees another process's lock", async () => {
  const { machine, libc } = await start(emptyFiles("f"));
  expect(await libc("lockf", "f")).toEqual(["0"]);
  const p = new TestProcess(machine);
  p.lock(p.open("/home/user/f"), F.F_SETLK, F.F_RDLCK);
  expect(await libc("lockf", "f")).toEqual(["6"]);
});

test("vis hides every control code, and unvis undoes it", async () => {
  const { libc } = await start();
  expect(await libc("vis", "é ok", "a\x1b[0m\\\n", "\u009b")).toEqual([
    "é ok true",
    "a\\033[0m\\\\\\012 true",
    "\\302\\233 true",
  ]);
});

test("sizes have bases and suffixes, and overflow is an error", async () => {
  const { libc } = await start();
  const cases = {
    10: 10,
    "010": 8,
    "0x1f": 31,
    "2b": 1024,
    "3K": 3072,
    "1MB": 1e6,
    "1GiB": 2 ** 30,
    "8E": -68,
    "9223372036854775808": -68,
    "1x": -28,
    "-1": -28,
    "": -28,
  };
  expect((await libc("size", ...Object.keys(cases))).map(Number)).toEqual(Object.values(cases));
});

test("the searches agree with JavaScript's, at every alignment", async () => {
  const letters = (constraints) =>
    fc.string({ unit: fc.constantFrom("a", "a", "a", "b", "c"), size: "max", ...constraints });
  const pairs = fc.sample(fc.tuple(letters({ maxLength: 70 }), letters({ minLength: 1, maxLength: 5 })), {
    seed: 1,
    numRuns: 2000,
  });
  const expected = pairs.map(([text, needle]) => {
    const [left, right] = [text.slice(0, needle.length), needle.slice(0, text.length)];
    const found = text.includes(needle[0]) ? text.indexOf(needle[0]) : text.length;
    return [
      found,
      text.lastIndexOf(needle[0]),
      text.split(needle[0]).length - 1,
      text.indexOf(needle),
      left < right ? -1 : Number(left > right),
    ].join(" ");
  });
  expect(await (await start()).libc("search", ...pairs.flat())).toEqual(expected);
});

bashTest("random patterns match what they match in bash", async () => {
  const pattern = fc.string({
    unit: fc.constantFrom(
      "a",
      "b",
      "é",
      "*",
      "?",
      "[ab]",
      "[!a]",
      "[a-c]",
      "[]a]",
      "[a-]",
      "[[:digit:]b]",
      "\\*",
      "1",
      "-",
    ),
    maxLength: 4,
  });
  const text = fc.string({ unit: fc.constantFrom("a", "b", "é", "*", "1", "]", "-"), maxLength: 4 });
  const args = fc.sample(fc.tuple(pattern, text), { seed: 2, numRuns: 5000 }).flat();
  const expected = bash(
    "while [ $# -gt 0 ]; do case $2 in $1) echo 1;; *) echo 0;; esac; shift 2; done",
    args,
  );
  expect(expected.filter((answer) => answer === "1").length).toBeGreaterThan(200);
  expect(await (await start()).libc("fnmatch", ...args)).toEqual(expected);
});

bashTest("glob finds what bash finds", async () => {
  const directory = prepared("mkdir -p a/x b .c; touch a/1 a/.2 a/x/3 b/1 f '*'; ln -s a l; ln -s nowhere n");
  const { libc } = await start({}, { cwd: "/w", mounts: { "/w": { type: "host", path: directory } } });
  const patterns = [
    "*",
    ".*",
    "*/",
    "*/1",
    "?/*",
    "a/*/*",
    "[ab]/[0-9]",
    "[.]c",
    "*/../f",
    "f/*",
    "z*",
    "./?",
  ];
  expect(await libc("glob", ...patterns)).toEqual(
    bash("shopt -s nullglob; for p; do echo $p; done", patterns, directory),
  );
});

test("a short text can grow to many times its length by replacement", async () => {
  const name = "n".repeat(200);
  const { machine } = await start({ [name]: "", Makefile: `all:;@echo $(subst a,${name},banana)\n` });
  const result = await machine.exec("find n* -exec echo {}.bak ';'; make");
  expect(result).toMatchObject({ stdout: `${name}.bak\n${"banana".replaceAll("a", name)}\n`, stderr: "" });
});

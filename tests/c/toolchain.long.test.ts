/** cc, and the tools beside it. */
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runLLVM } from "@yowasp/clang";
import { describe, expect, test } from "vitest";
import { skipOptimizingTier } from "../../scripts/quick-wasm.js";
import { bootForTest, hostDirectory, readUntil } from "../support/machines";
import { wat } from "../support/programs";

skipOptimizingTier();

const DIST = fileURLToPath(new URL("../../dist", import.meta.url));
const source = (name) => readFileSync(new URL(`programs/${name}`, import.meta.url), "utf8");
const HELLO = '#include <stdio.h>\nint main(void) { puts("hello"); }\n';

/** Gives a function that runs a script in a machine with these files, and returns all its output. */
async function shellWith(files, options = {}) {
  const machine = await bootForTest({ toolchain: true, files, ...options });
  const sh = async (script, more) => (await machine.exec(script, { mergeStderr: true, ...more })).stdout;
  return Object.assign(sh, { machine });
}

describe("cc", () => {
  test("makes an a.out that runs, and leaves nothing else behind", async () => {
    const sh = await shellWith({ "hello.c": HELLO });
    expect(await sh("umask 027; cc hello.c && ./a.out; stat -c %a a.out; ls . /tmp")).toBe(
      "hello\n750\n.:\na.out\nhello.c\n\n/tmp:\n",
    );
  });

  test("takes sources, objects and archives, with the usual flags and any names", async () => {
    const sh = await shellWith({
      "my main.c": `#include <math.h>\n#include <stdio.h>\n#include "parts.h"
        int main(int argc, char **argv) { printf("%s %d %.0f\\n", TEXT, one() + two() + three(), sqrt(argc * 16)); }`,
      "in clude/parts.h": "int one(void), two(void), three(void);",
      "one.c": "int one(void) { return 1; }",
      "two.c": "int two(void) { return 20; }",
      "tmp/three.c": "int three(void) { return 300; }",
    });
    const script = `set -e; mkdir lib; cc -c two.c tmp/three.c; ar rcs lib/libthree.a three.o
      gcc -O2 -g -Wall -std=c11 -pthread -I 'in clude' -D 'TEXT="it'\\''s *"' 'my main.c' 'in clude/parts.h' one.c \\
        two.o -Llib -l three -lm -lc -Wl,--gc-sections,--fatal-warnings -o proc
      ./proc`;
    expect(await sh(script)).toBe("it's * 321 4\n");
  });

  test("stops after preprocessing with -E, and after compiling with -S, and reads standard input", async () => {
    const sh = await shellWith({ "f.c": "int f(void) { return N; }" });
    expect(await sh("cc -E -P -DN=7 f.c")).toBe("int f(void) { return 7; }\n");
    expect(await sh("cc -S -O -DN=7 -x c - -o f.s < f.c && grep const f.s")).toMatch(/^\si32.const\s+7\n$/);
  });

  test("compiles a file that was saved with CRLF and a byte-order mark", async () => {
    const sh = await shellWith({ "hello.c": `\uFEFF${HELLO.replaceAll("\n", "\r\n")}` }, { user: "root" });
    expect(await sh("cc hello.c -o /hello && /hello")).toBe("hello\n");
  });

  test("reports the errors of every file on standard error, exits with 1, and makes nothing", async () => {
    const { machine } = await shellWith({
      "a.c": "int a = b;\n",
      "b.c": "int main(void) {\n  return 0\n}\n",
    });
    const { stdout, stderr, exitCode } = await machine.exec("cc a.c b.c");
    expect(stderr).toContain("a.c:1:9: error: use of undeclared identifier 'b'\n    1 | int a = b;\n");
    expect(stderr).toContain("b.c:2:11: error: expected ';' after return statement");
    expect([stdout, exitCode]).toEqual(["", 1]);
    expect([await machine.fs.readdir("."), await machine.fs.readdir("/tmp")]).toEqual([["a.c", "b.c"], []]);
  });

  test.each([
    ["cc", "no input files"],
    ["cc missing.c", "no such file or directory: 'missing.c'"],
    ["cc f.c ''", "no such file or directory: ''"],
    ["cc f.c", "undefined symbol: main"],
    ["cc f.c -lmissing", "unable to find library -lmissing"],
    ["cc f.c -o", "argument to '-o' is missing"],
    ["cc -c f.c f.c -o f.o", "cannot specify -o when generating multiple output files"],
    ["cc --nonsense f.c", "unknown argument"],
    ["cc -shared f.c", "-shared is not supported"],
    ["echo 'void main() {}' > g.c; cc g.c", "return type of 'main' is not 'int'"],
  ])("`%s` fails, and says why", async (script, cause) => {
    const { machine } = await shellWith({ "f.c": "int f;" });
    expect(await machine.exec(script)).toMatchObject({ stderr: expect.stringContaining(cause), exitCode: 1 });
  });

  test.each(["cc -o f.c f.c", "cc -c f.c -o ./f.c", "ln -s f.c link; cc -E f.c -olink"])(
    "`%s` is refused, and the source is kept",
    async (script) => {
      const sh = await shellWith({ "f.c": HELLO });
      expect(await sh(`${script}; echo $?; cat f.c`)).toBe(
        `cc: error: input file 'f.c' is the same as the output file\n1\n${HELLO}`,
      );
    },
  );

  test("serves make's built-in rules", async () => {
    const files = { Makefile: "main: main.o f.o\n", "main.c": "int f(void); int main(void) { return f(); }" };
    const sh = await shellWith({ ...files, "f.c": "int f(void) { return 42; }" });
    expect(await sh("make -s -j 2 && ./main; echo $?; make -q && echo fresh")).toBe("42\nfresh\n");
  });

  test("c++ links its library, and ours with it", async () => {
    const sh = await shellWith({
      "main.cc": `#include <cstdio>\n#include <unistd.h>\n#include <new>
        struct Greeter { virtual ~Greeter() { std::printf("%d\\n", getppid() > 0); } };
        int main() { delete new Greeter; }`,
    });
    expect(await sh("make -s main && ./main")).toBe("1\n");
  });

  test("is there for a clone, and gives the same module in every seeded machine", async () => {
    const [first, second] = await Promise.all(
      [1, 2].map((seed) => shellWith({ "hello.c": HELLO }, { seed })),
    );
    const script = "cc hello.c && cksum a.out";
    const expected = await first(script);
    await second("cc --version");
    const clone = await second.machine.clone();
    expect([expected, (await clone.exec(script)).stdout]).toEqual([
      expect.stringMatching(/^\d+ \d+ a.out/),
      expected,
    ]);
    await clone.close();
  });

  test("is absent unless it is asked for", async () => {
    expect((await (await bootForTest()).run(["cc"])).exitCode).toBe(127);
    await expect(bootForTest({ toolchain: { uri: "x" } })).rejects.toThrow('unknown toolchain option "uri"');
  });
});

describe("the C library", () => {
  test("has the calls that Linux lacks, and knows the machine's users", async () => {
    const sh = await shellWith({ "own.c": source("own-calls.c") }, { user: "root", cwd: "/work" });
    expect(await sh("cc own.c -o own; mkdir d; echo text > d/file; ln -s file d/link; touch given")).toBe("");
    expect(await sh("./own names d; ./own names own.c")).toBe("<.><..><file><link> end\n Not a directory\n");
    expect(await sh("./own long d")).toBe(await sh("cd d; stat -c '%n %i %f %u %s' file link"));
    expect(await sh("./own become; stat -c %U:%G given")).toBe(
      "user user user kwasi kwasi\nOperation not permitted\nuser:user\n",
    );
    await sh("chmod u+s own");
    expect(await sh("./own identity", { user: "user" })).toBe("user root user kwasi kwasi\n");
    expect(await sh("./own map")).toBe("shared: Not supported\nfixed: Not supported\n");
    expect(await sh("./own raw")).toBe("1\n");
    const confined = await sh.machine.run(["/work/own", "names", "/etc"], { preopens: { "/d": "/work/d" } });
    expect(confined.stdout).toBe(" Bad file descriptor\n");
  });

  test("under preopens, reaches what is in them and nothing else", async () => {
    const sh = await shellWith({
      "show.c": `#include <errno.h>\n#include <stdio.h>\n#include <sys/stat.h>
        int main(int argc, char **argv) {
          if (mkdir("/data/made", 0700) < 0 || rename("/data/made", "data/moved") < 0) perror("made");
          for (char **path = argv + 1, line[99]; *path; path++) {
            FILE *file = fopen(*path, "r");
            printf("%s\\n", file ? fgets(line, sizeof line, file) : errno == ENOTCAPABLE ? "refused" : "absent");
          }
        }`,
      "outer/file": "outer",
      "inner/file": "inner",
      "here/file": "here",
      secret: "secret",
    });
    expect(await sh("cc show.c -o show; ln -s ../secret outer/link")).toBe("");
    const show = async (preopens, ...paths) =>
      (await sh.machine.run(["./show", ...paths], { preopens, mergeStderr: true })).stdout.trim().split("\n");

    const all = { "/data/in/": "inner", "/data": "outer", ".": "here" };
    const paths = ["/data/file", "./data//in/file", "file", "/file", "/data/inner/file", "/datafile", ""];
    expect(await show(all, ...paths)).toEqual("outer inner here here absent absent absent".split(" "));
    expect(await sh("stat -c %a outer/moved")).toBe("700\n");
    const escapes = ["/etc/passwd", "secret", "/data/../secret", "/data/link"];
    expect(await show({ "/data": "outer" }, ...escapes)).toEqual(escapes.map(() => "refused"));
  });

  test("lets a program define its own signal or sleep, and shows a prompt before reading", async () => {
    const sh = await shellWith({
      "main.c": `#include <signal.h>\n#include <stdio.h>\n#include <unistd.h>
        void (*signal(int number, void (*handler)(int)))(int) { printf("mine"); return handler; }
        unsigned sleep(unsigned seconds) { printf(" and mine> "); return alarm(0); }
        int main(void) { signal(SIGINT, SIG_DFL); sleep(1000); return getchar(); }`,
    });
    expect(await sh("cc main.c")).toBe("");
    const child = sh.machine.spawn(["./a.out"], { terminal: { cols: 80, rows: 24 } });
    await readUntil(child.stdout, "mine and mine> ");
    await child.stdin.getWriter().write("A\r");
    expect((await child.wait()).exitCode).toBe(65);
  });

  // A file of wasi-libc that is linked for the sake of one function brings all its others, which would win over ours.
  test("replaces each file of wasi-libc whole, as far as other code can tell", async () => {
    const sh = await shellWith({});
    /** From each object file to the names of its symbols. */
    const symbols = async (flag, paths) => {
      const sections = (
        await sh(`cd /usr/lib/llvm/lib/wasm32-wasip1; nm --quiet -gj ${flag} ${paths}`)
      ).split("\n\n");
      return sections.map((text) => text.trim().split("\n")).map(([file, ...names]) => ({ file, names }));
    };
    const OURS = "/usr/lib/kwasi/lib/libkwasi.a";
    const ours = (await symbols("-U", OURS)).flatMap(({ names }) => names);
    // With a true working directory, nothing may need the table of preopens either.
    const replaced = (await symbols("-U", "libc.a")).filter(
      ({ file, names }) => file.startsWith("preopens.") || names.some((name) => ours.includes(name)),
    );
    const leftOver = replaced.flatMap(({ names }) => names).filter((name) => !ours.includes(name));
    const wanted = (await symbols("-u", `libc.a libc++.a crt1-command.o ${OURS}`))
      .filter(({ file }) => !replaced.some((each) => each.file === file))
      .flatMap(({ names }) => names);
    expect([leftOver, wanted]).toEqual([
      expect.arrayContaining(["opendirat"]),
      expect.arrayContaining(["statvfs"]),
    ]);
    expect(wanted.filter((name) => leftOver.includes(name))).toEqual([]);
  });

  test("a crash names its signal and its functions, after binaryen too", async () => {
    const sh = await shellWith({ "family.c": source("family.c") });
    expect(await sh("cc family.c && ./a.out crash 2> report; echo $?; cat report")).toMatch(
      /^the child got signal 15\n(Segmentation fault\n)?139\n.*\(SIGSEGV\)\n {4}at length\n {4}at main\n( {4}at _start\n)?(Segmentation fault\n)?$/,
    );
  });

  test("a crash of a stripped program has no backtrace", async () => {
    const sh = await shellWith({ "family.c": source("family.c") });
    const report = await sh("cc -s family.c && ./a.out crash");
    expect([report.includes("(SIGSEGV)"), report.match(/^ +at .*/gm)]).toEqual([true, null]);
  });

  test("builds the same program with a clang outside", async () => {
    const tree = (path) =>
      statSync(path).isDirectory()
        ? Object.fromEntries(readdirSync(path).map((name) => [name, tree(`${path}/${name}`)]))
        : readFileSync(path);
    let files = { "family.c": source("family.c"), c: tree(`${DIST}/c`) };
    const llvm = async (args) => {
      let messages = "";
      const stderr = (bytes) => (messages += Buffer.from(bytes ?? ""));
      files = await runLLVM(args, files, { fetchProgress: () => undefined, stderr });
      return messages;
    };
    // This clang cannot start its own steps, but it can print them.
    const plan = await llvm(["clang", "--config=c/kwasi.cfg", "family.c", "-o", "family", "-###"]);
    for (const step of plan.match(/^ ".*/gm)) expect(await llvm(step.match(/(?<= ")[^"]+(?=")/g))).toBe("");
    const machine = await bootForTest({ files: { family: files.family } });
    expect((await machine.run(["./family"])).stdout).toBe("the child got signal 15\n");
  });
});

describe("the command line", () => {
  const kwasi = (dist, ...args) =>
    spawnSync(process.execPath, [`${dist}/host/node/bundled-cli.js`, ...args], { encoding: "utf8" });

  test("--toolchain adds the compiler", () => {
    expect(kwasi(DIST, "--toolchain", "-c", "command -v c++")).toMatchObject({
      stdout: "/usr/bin/c++\n",
      status: 0,
    });
  });

  test("without the optional packages, the message says what to install", () => {
    const home = hostDirectory({
      "package.json": '{ "type": "module" }',
      "forks.wasm": wat("(drop (call $fork (i32.const 0)))"),
    });
    for (const folder of ["abi", "host"])
      cpSync(`${DIST}/${folder}`, `${home}/dist/${folder}`, { recursive: true });
    const advice = "which is not installed: npm install @yowasp/clang binaryen\n";
    expect(kwasi(`${home}/dist`, "--toolchain", "-c", "true")).toMatchObject({
      stderr: `kwasi: the toolchain needs the package @yowasp/clang, ${advice}`,
      status: 125,
    });
    expect(kwasi(`${home}/dist`, "run", `${home}/forks.wasm`)).toMatchObject({
      stderr: expect.stringContaining(`a program that forks needs the package binaryen, ${advice}`),
      status: 126,
    });
  });
});

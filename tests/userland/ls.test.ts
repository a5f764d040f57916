import { expect, test } from "vitest";
import { bootForTest, readAll } from "../support/machines";
import { bootWithCommands, makeDeepTree } from "../support/files";
import { gnuTest, prepared, runInKwasi, runOnHost, sameAsGnu } from "../support/reference";

const setup = `
  mkdir -p dir/sub empty; printf 1 > .hidden; seq 5000 > big; printf 12 > B; printf 123 > é; : > 'two words'
  for n in 1 2 10; do : > dir/v$n; done
  printf '#!' > run; chmod 755 run; ln -s dir link; ln -s nowhere dangling; mkfifo fifo
  touch -h -d '2001-02-03 04:05:06.789' * .hidden dir/*; touch -d '2002-12-25' B; touch -d '2000-01-01' run; touch -a -d '2003-01-01' é`;

sameAsGnu(
  [
    "ls",
    "ls -a",
    "ls -A",
    "ls -r",
    "ls -t",
    "ls -tr",
    "ls -u B é run",
    "ls -S B big é",
    "ls -v dir",
    {
      argv: "ls -Av",
      setup: "touch .h B a~ a.tar a01 a1 a10 a9 aB a_1 b-1.10.tgz b-1.9.tgz b-1.9a.tgz b-1.9.1.tgz",
    },
    "ls -F",
    "ls -p",
    "ls -R",
    "ls -Ra dir",
    "ls -d dir link",
    "ls link",
    "ls -F link",
    "ls -HF link",
    "ls -LR link",
    "ls dir big empty B",
    "ls missing dir",
    "ls dangling",
    "ls -L dangling",
    "ls -m -w 30",
    "ls -C -w 50",
    "ls -x -w 50",
    "ls -C1",
    "ls -go",
    "ls -goh big",
    "ls -gos",
    "ls -goF",
    "ls -go link",
    "ls -goL link/v1",
    "ls -go --full-time big",
    "ls -go empty",
    "ls --bogus",
    "ls -w",
    "ls -w x",
    "ls -C -w 0",
    "ls -I *n* -I B",
    "ls --group-directories-first -r",
    "ls --sort=size B big é",
    "ls --time=atime B é run",
    "ls --sort=up",
    "ls -gG --time-style=long-iso big",
    "ls -go --time-style=iso big",
    "ls -go --time-style=+%s big",
    "ls -go --time-style=odd big",
    "ls --color=auto",
    "ls --color=maybe",
    { argv: "ls -XB", setup: "touch a.z b.c c d.c.gz e~" },
    { argv: "ls -q", setup: String.raw`: > "$(printf 'a\033b')"` },
    { argv: "ls -RL", setup: "mkdir d; ln -s .. d/up" },
  ],
  { setup },
);

gnuTest("inode numbers, and a recent time, are shown as GNU shows them", async () => {
  const directory = prepared("touch new; mkdir sub");
  for (const argv of [
    ["ls", "-i"],
    ["ls", "-igo"],
  ])
    expect(await runInKwasi(argv, directory)).toEqual(runOnHost(argv, directory));
});

test("the long format names owners, and shows a device's numbers", async () => {
  const machine = await bootForTest({ files: { f: "abc" } });
  await machine.fs.utimes("f", 0, 0);
  await machine.fs.utimes("/dev/null", 0, 0);
  expect((await machine.run(["ls", "-l", "/dev/null", "f"])).stdout).toBe(
    "crw-rw-rw- 1 root root 1, 3 Jan  1  1970 /dev/null\n-rw-r--r-- 1 user user    3 Jan  1  1970 f\n",
  );
  expect((await machine.run(["ls", "-n", "f"])).stdout).toBe("-rw-r--r-- 1 1000 1000 3 Jan  1  1970 f\n");
});

test("a directory that can be read but not searched lists its names, and no more", async () => {
  const machine = await bootForTest({ files: { "d/f": "" } });
  await machine.fs.chmod("d", 0o444);
  expect(await machine.run(["ls", "d"])).toMatchObject({ exitCode: 0, stdout: "f\n" });
  expect(await machine.run(["ls", "-l", "d"])).toMatchObject({
    exitCode: 1,
    stderr: "ls: cannot access 'd/f': Permission denied\n",
  });
});

gnuTest("colours are GNU's, and take no room in a column", async () => {
  const directory = prepared(`${setup}; : > x.c; mkdir -m 1777 shared`);
  const mounts = { "/work": { type: "host", path: directory } };
  for (const LS_COLORS of ["rs=0", "di=4:*.c=32:or=31"]) {
    const machine = await bootForTest({ cwd: "/work", mounts, env: { LS_COLORS } });
    for (const flags of ["-1F", "-Cw50", "-go"]) {
      const argv = ["ls", "--color", flags];
      const { stdoutBytes } = await machine.run(argv);
      expect(Buffer.from(stdoutBytes).toString("latin1")).toBe(
        runOnHost([`LS_COLORS=${LS_COLORS}`, ...argv], directory).stdout,
      );
    }
  }
});

test("times are shown in the zone that TZ describes", async () => {
  const { output } = await bootWithCommands({ env: { TZ: "JST-9" } });
  await output("touch -d @0 f");
  expect(await output("ls -go --full-time f")).toBe("-rw-r--r-- 1 0 1970-01-01 09:00:00.000000000 +0900 f\n");
});

test("-R goes deeper than PATH_MAX", async () => {
  const { machine, output } = await bootWithCommands();
  makeDeepTree(machine, 850).writeFile("bottom", "");
  expect(await output("ls -R")).toMatch(/deep:\nbottom\n$/);
});

test("on a terminal, columns fill its real width", async () => {
  const machine = await bootForTest({ files: { one: "", two: "", six: "", ten: "" } });
  const listing = (cols) => readAll(machine.spawn(["ls"], { terminal: { cols, rows: 24 } }).stdout);
  expect(await listing(40)).toBe("one  six  ten  two\r\n");
  expect(await listing(10)).toBe("one  ten\r\nsix  two\r\n");
});

import { expect, test } from "vitest";
import { bootWithCommands, commandLines, makeDeepTree } from "../support/files";
import { changedAfter, sameAsGnu } from "../support/reference";

changedAfter("cp", "9.1", ['cp -if f g < "n']);

const setup = `
  mkdir -p a/b/c empty into/a; echo one > f; echo two > g; chmod 751 g; echo deep > a/b/c/h; chmod 705 a/b/c/h; seq 50000 > big
  ln -s f link; ln -s a dirlink; ln -s nowhere dangling; ln -s ../f a/up; ln f hard; echo old > into/f; chmod 770 a/b
  touch -d 2001-01-01 g`;

sameAsGnu(
  [
    ...commandLines(
      "cp",
      `f new; g new; g f; big new; f g big into; -t into f g; -T f into; f g new; f missing g into; f; f f; f hard; f link; link f
      -P link f; a new; -r a new; -r a/b into; -r a into; -r a/ into/; -r a/. empty; -rT a empty; -r a f; -r a/b/.. empty; -rv a/b new
      -a a new; -rp a new; -rL a new; -rH dirlink new; -r dirlink new; -r dirlink/ new; link new; -P link new; -d link g; dangling new
      -r dangling new; g dangling; g link; --remove-destination g link; -n g f; -u g f; -u f g; -v f g into; -l f new; -l f g; -lf f g
      -rl a new; -s f new; -s f into/new; -sf f g; --parents a/b/c/h empty; --parents -p a/b/c/h into; --parents f new; -b f g
      --backup=numbered f g; -S .bak f g; f into/f empty; f new/; f missing/new; /dev/null f; --preserve=mode g new; --preserve=all,q f new
      --no-preserve=mode g new; -a --no-preserve=mode a new; --sparse=always big new; --reflink=auto f new; -a a a/b/c/h empty; -fn g f
      f g f empty; f ./f empty`,
    ),
    { argv: "cp -i f g", stdin: "y\n" },
    { argv: "cp -if f g", stdin: "n\n" },
    { argv: "cp --backup=numbered f g", setup: "touch f g g.~2~ g.~10~ g.~x~ gg.~20~" },
    { argv: "cp -b f d", setup: "mkdir d; touch f d/f d/f.~2~" },
    { argv: "cp -rL d new", setup: "mkdir d; ln -s . d/self" },
    { argv: "cp -r d new", setup: "mkdir -p d/e; echo x > d/e/f; chmod 555 d/e d" },
  ],
  { setup },
);

test("a copy has the source's mode under the umask, and under -p exactly, with times to the nanosecond", async () => {
  const { output } = await bootWithCommands({ files: { "d/f": "x" } });
  await output("ln -s f d/l");
  await output("chmod 6777 d/f");
  await output("chmod 1777 d");
  await output("touch -h -d @1000.123456789 d d/f d/l");
  await output("cp -a d archived");
  await output("touch -d @1000.123456789 d/f");
  await output("cp -p d/f kept");
  await output("cp d/f plain");
  expect(await output("stat -c %a plain")).toBe("755\n");
  expect((await output("stat -c %a,%.9X,%.9Y kept archived archived/f archived/l")).split("\n")).toEqual([
    ...["6777", "1777", "6777", "777"].map((mode) => `${mode},1000.123456789,1000.123456789`),
    "",
  ]);
});

test("-p keeps the owner if it can, and otherwise clears the set-id bits", async () => {
  const { output } = await bootWithCommands();
  const asRoot = { user: "root" };
  await output("install -m 6755 -o 5 -g 6 /dev/null /tmp/f", asRoot);
  await output("cp -p /tmp/f /tmp/kept", asRoot);
  await output("cp -p /tmp/f cleared");
  expect(await output("stat -c %a,%u,%g /tmp/kept cleared")).toBe("6755,5,6\n755,1000,1000\n");
});

test("-a keeps hard links and FIFOs, and -r makes each name a file of its own", async () => {
  const { output } = await bootWithCommands({ files: { "d/a/f": "x" } });
  await output("ln d/a/f d/g");
  await output("mkfifo d/p");
  await output("cp -a d linked");
  await output("cp -r d apart");
  expect(await output("stat -c %h,%F linked/g apart/g linked/p")).toBe(
    "2,regular file\n1,regular file\n1,fifo\n",
  );
  expect(await output("find . -samefile linked/g")).toBe("./linked/a/f\n./linked/g\n");
});

test("a hole stays a hole", async () => {
  const { fs, output } = await bootWithCommands();
  await output("dd of=f bs=1M seek=20 status=none", { stdin: "middle" });
  await output("truncate -s 40M f");
  await output("cp f g");
  expect(Buffer.from(await fs.readFile("g")).equals(await fs.readFile("f"))).toBe(true);
  expect(parseInt(await output("du g"))).toBeLessThan(200);
});

test("a tree far deeper than PATH_MAX, and than the limit on descriptors, is copied with its links", async () => {
  const { machine, output } = await bootWithCommands({ limits: { openFiles: 64 } });
  const p = makeDeepTree(machine, 2000);
  p.writeFile("f", "bottom");
  p.link("f", "g");
  await output("cp -a deep copy");
  expect(await output("find copy -type f -printf %d,%n,%s;")).toBe("2000,2,6;2000,2,6;");
});

test("a directory is not copied into itself for ever", async () => {
  const { run } = await bootWithCommands({ files: { "d/f": "" } });
  expect(await run("cp -r d d/sub")).toMatchObject({
    exitCode: 1,
    stderr: "cp: cannot copy a directory, 'd', into itself, 'd/sub'\n",
  });
});

test("-f replaces a file that cannot be written, and a failure says which side it was on", async () => {
  const { fs, run, output } = await bootWithCommands({ files: { f: "new", g: "old" } });
  await fs.chmod("g", 0o444);
  expect((await run("cp f g")).stderr).toBe("cp: cannot create regular file 'g': Permission denied\n");
  await output("cp -f f g");
  expect(await fs.readFile("g", "utf8")).toBe("new");
  expect((await run("cp f /dev/full")).stderr).toBe(
    "cp: error writing '/dev/full': No space left on device\n",
  );
  await fs.chmod("f", 0);
  expect((await run("cp f g")).stderr).toBe("cp: cannot open 'f' for reading: Permission denied\n");
  expect(await fs.readFile("g", "utf8")).toBe("new");
});

test("a directory that cannot be written is copied with all that is in it", async () => {
  const { fs, output } = await bootWithCommands({ files: { "d/f": "x" } });
  await fs.chmod("d", 0o555);
  await output("cp -r d e");
  expect(await output("stat -c %a e e/f")).toBe("555\n644\n");
});

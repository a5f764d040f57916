/** How a stock program, for which WASI has no working directory, finds its files. */
import binaryen from "binaryen";
import { describe, expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { cProgram, wat } from "../support/programs";

async function inProject(files) {
  const machine = await bootForTest({ cwd: "/work/project", files });
  await machine.install("tool", await cProgram("tool"));
  const tool = async (line, options) => (await machine.run(["tool", ...line.split(" ")], options)).stdout;
  return { machine, tool };
}

test("relative, parent and absolute paths all open", async () => {
  const { tool } = await inProject({
    "rel.txt": "1",
    "../up.txt": "2",
    "/etc/abs.txt": "3",
    "/top.txt": "4",
  });
  expect(
    await tool(
      "show rel.txt show ./rel.txt show ../up.txt show /etc/abs.txt show /top.txt show /work/project/rel.txt",
    ),
  ).toBe("112341");
  expect(await tool("list . list ..")).toBe("rel.txt\nproject\nup.txt\n");
});

test("a new file goes to the working directory, unless its path starts at a top-level directory", async () => {
  const { machine, tool } = await inProject({});
  expect(await tool("save here save /tmp/there")).toBe("");
  expect([await machine.fs.readdir("."), await machine.fs.readdir("/tmp")]).toEqual([["here"], ["there"]]);
});

test("where a directory shares a top-level name, each file is found on the side that has it", async () => {
  const { machine, tool } = await inProject({ "etc/local": "local", "etc/deep/x": "" });
  expect(await tool("show etc/local show /etc/group save etc/deep/new")).toBe(
    "localroot:x:0:\nuser:x:1000:\n",
  );
  expect(await machine.fs.readdir("etc/deep")).toEqual(["new", "x"]);
});

test("where both sides or neither have it, the path's spelling decides", async () => {
  const { machine, tool } = await inProject({ "tmp/both": "near", "/tmp/both": "far" });
  expect([await tool("show tmp/both"), await tool("show /tmp/both")]).toEqual(["near", "far"]);
  await tool("save tmp/a save /tmp/b");
  expect([await machine.fs.readdir("tmp"), await machine.fs.readdir("/tmp")]).toEqual([
    ["a", "both"],
    ["b", "both"],
  ]);
});

test("with explicit preopens, a program gets those and nothing else", async () => {
  const { machine, tool } = await inProject({ "data/in": "inside", secret: "secret" });
  await machine.fs.symlink("/work/project/secret", "data/link");
  const output = await tool("show /box/in show /box/../secret show /box/link show /etc/passwd", {
    preopens: { "/box": "data" },
  });
  expect(output).toMatch(/^inside(\S+: (Capabilities insufficient|No such file or directory)\n){3}$/);
});

/** As a release is built: with no names, and its functions inlined. */
function optimized(bytes) {
  const module = binaryen.readBinary(bytes);
  module.setFeatures(binaryen.Features.All & ~binaryen.Features.GC);
  binaryen.setOptimizeLevel(3);
  module.optimize();
  const result = module.emitBinary();
  module.dispose();
  return result;
}

const LINKED = [[], ["-DUSES_GETCWD"], ["-DUSES_CHDIR"], ["-DUSES_GETCWD", "-DUSES_CHDIR"]];
const BUILDS = LINKED.flatMap((flags) => ["stripped", "optimized"].map((form) => [form, flags]));

describe.each(BUILDS)("a C program, %s, with %j,", (form, flags) => {
  async function inRepository() {
    const bytes = await cProgram("paths", ["-s", ...flags]);
    const machine = await bootForTest({ cwd: "/repo", files: { "/tmp/kept": "" } });
    await machine.install("paths", form === "optimized" ? optimized(bytes) : bytes);
    const output = async (script, options) =>
      (await machine.exec(script, { mergeStderr: true, ...options })).stdout;
    return { machine, output };
  }

  test("takes a relative path from the working directory, and an absolute one from the root", async () => {
    const { output } = await inRepository();
    expect(await output("paths remove tmp/kept create /out.txt")).toBe(
      "tmp/kept: No such file or directory\n/out.txt: Permission denied\n",
    );
    expect(
      await output("paths mkdir tmp create tmp/made mkdir bin create /tmp/far; find . /tmp | sort"),
    ).toBe(".\n./bin\n./tmp\n./tmp/made\n/tmp\n/tmp/far\n/tmp/kept\n");
  });

  test("makes nothing once its directory has been removed", async () => {
    const { output } = await inRepository();
    expect(await output("mkdir d; cd d; rmdir ../d; paths remove tmp/kept; ls /tmp")).toBe(
      "tmp/kept: No such file or directory\nkept\n",
    );
  });

  test("is at the root of its preopens, if it is given any", async () => {
    const { machine, output } = await inRepository();
    expect(await output("paths create /box/a create box/b", { preopens: { "/box": "/repo" } })).toBe("");
    expect(await machine.fs.readdir("/repo")).toEqual(["a", "b"]);
  });

  if (flags.includes("-DUSES_GETCWD")) {
    test("knows the name of its directory", async () => {
      const { output } = await inRepository();
      expect(await output("mkdir 'é d'; cd 'é d'; paths name f; cd /tmp; paths name f")).toBe(
        "/repo/é d/f\n/tmp/f\n",
      );
    });
  }

  if (flags.includes("-DUSES_CHDIR")) {
    test("can change its directory", async () => {
      const { output } = await inRepository();
      expect(await output("paths mkdir tmp chdir tmp create a chdir /tmp create b; ls tmp/a /tmp/b")).toBe(
        "/tmp/b\ntmp/a\n",
      );
    });
  }
});

describe("a program whose library is not recognised", () => {
  const [CWD, ROOT, EITHER, OPENED] = [3, 4, 5, 6];
  const [OK, ENOENT, ENOTCAPABLE] = [0, 44, 76];
  const [READ, WRITE, CREATE] = [2, 64, 1];
  const open =
    (rights, flags = 0) =>
    (fd, path) =>
      `(call $path_open (i32.const ${fd}) (i32.const 1) ${path} (i32.const ${flags}) (i64.const ${rights}) (i64.const 0) (i32.const 0) (i32.const 0))`;
  const remove = (fd, path) => `(call $path_unlink_file (i32.const ${fd}) ${path})`;
  const removeWithin = (fd, path) =>
    `(drop ${open(READ)(fd, path)}) ${remove(OPENED, "(i32.const 8) (i32.const 4)")}`;
  const FILES = ["/repo/both", "/repo/mine", "/tmp/kept"];

  test.each([
    ["removes a file of its directory's preopen", remove, CWD, "mine", OK, ["/repo/mine"]],
    ["removes one of the root's", remove, ROOT, "tmp/kept", OK, ["/tmp/kept"]],
    ["removes one by its full path", remove, EITHER, "repo/mine", OK, ["/repo/mine"]],
    ["removes one by a path with dots", remove, EITHER, "../repo/mine", OK, ["/repo/mine"]],
    ["writes to a device", open(WRITE), EITHER, "dev/null", OK, []],
    ["reads what only its directory has", open(READ), EITHER, "mine", OK, []],
    ["reads what only the root has", open(READ), EITHER, "tmp/kept", OK, []],
    ["does not find what neither has", open(READ), EITHER, "absent", ENOENT, []],
    ["may not read what both have", open(READ), EITHER, "both", ENOTCAPABLE, []],
    ["may not remove a name in doubt", remove, EITHER, "tmp/kept", ENOTCAPABLE, []],
    ["may not write to one", open(WRITE), EITHER, "mine", ENOTCAPABLE, []],
    ["may not create one", open(READ, CREATE), EITHER, "new", ENOTCAPABLE, []],
    ["may not empty a directory that it opened by one", removeWithin, EITHER, "tmp", ENOTCAPABLE, []],
  ])("%s", async (_, call, fd, path, errno, removed) => {
    const files = Object.fromEntries([...FILES, "/both"].map((name) => [name, ""]));
    const machine = await bootForTest({ cwd: "/repo", files });
    const body = `${call(fd, `(i32.const 16) (i32.const ${path.length})`)} (call $proc_exit)`;
    await machine.install(
      "program",
      wat(body, `(data (i32.const 8) "kept") (data (i32.const 16) "${path}")`),
    );
    const { exitCode, stderr } = await machine.run(["program"]);
    expect(exitCode).toBe(errno);
    expect(stderr).toMatch(errno === ENOTCAPABLE ? /^kwasi: cannot tell .* Run it from \/ .*\n$/ : /^$/);
    const left = (await machine.exec("find /repo /tmp -type f | sort")).stdout;
    expect(left.trim().split("\n")).toEqual(FILES.filter((name) => !removed.includes(name)));
  });
});

test("a descriptor that a program inherits among its preopens has a name too", async () => {
  const askBoth = `(call $fd_prestat_get (i32.const 3) (i32.const 0))
    (call $fd_prestat_dir_name (i32.const 3) (i32.const 16) (i32.load (i32.const 4)))
    (i32.store (i32.const 0) (i32.const 16))
    (call $fd_write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 8))
    (call $proc_exit (i32.or (i32.or)))`;
  const machine = await bootForTest({ files: { program: wat(askBoth) } });
  expect(await machine.exec("./program 3< /dev/null")).toMatchObject({ stdout: "/dev/fd/3", exitCode: 0 });
});

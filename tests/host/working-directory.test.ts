/** How a stock program, whose libc sends "x" and "/x" alike, finds its files. */
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { cProgram } from "../support/programs";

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

test("where both sides or neither have it, the command line's spelling decides", async () => {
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

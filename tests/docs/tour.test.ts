/** The pages that walk through the source must keep up with it. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { bootForTest, hostDirectory } from "../support/machines";
import { record } from "../support/trace";

const TOURS = ["tour", "tour-processes"];

const read = (path) => readFileSync(path, "utf8");
const unindented = (text) => text.replace(/^ +/gm, "");

/** The fenced blocks that name a file after their language, and maybe the start of a line in it. */
function blocksOf(page) {
  const blocks = read(page).matchAll(/^```\w+ (\S+)(?: after (.*))?\n([^]*?)^```$/gm);
  return [...blocks].map(([, path, anchor, code]) => ({ path, anchor, code }));
}

/** The page, with what each `$` command prints today beneath it. */
async function withFreshTranscripts(page) {
  const machine = await bootForTest({ seed: 1 });
  const parts = read(page).split(/(?<=^```console\n)([^]*?)(?=^```$)/m);
  for (let i = 1; i < parts.length; i += 2) {
    const commands = parts[i].match(/(?<=^\$ ).*/gm);
    parts[i] = "";
    for (const command of commands)
      parts[i] += `$ ${command}\n${(await machine.exec(command, { mergeStderr: true })).stdout}`;
  }
  expect(parts.length).toBeGreaterThan(1);
  return parts.join("");
}

test.each([...TOURS, "tracing"])("the traces in %s.md are real (npm test -- docs -u)", async (name) => {
  await expect(await withFreshTranscripts(`docs/${name}.md`)).toMatchFileSnapshot(`../../docs/${name}.md`);
});

test.each([...TOURS, "tracing", "extending", "architecture", "glossary", "xv6"])(
  "the files that %s.md links to exist",
  (name) => {
    const links = [...read(`docs/${name}.md`).matchAll(/\]\(([^)#]+)/g)].map(([, link]) => link);
    expect(links.length).toBeGreaterThan(3);
    expect(links.filter((link) => !existsSync(join("docs", link)))).toEqual([]);
  },
);

describe.each(TOURS)("%s.md", (tour) => {
  test("names each function and class in the file that defines it", () => {
    const links = [...read(`docs/${tour}.md`).matchAll(/\[`(\w+)`\]\(\.\.\/([^)]+)\)/g)];
    const defines = (name) =>
      new RegExp(`(function|class|enum) ${name}\\b|^  (private |protected )?${name}\\(`, "m");
    expect(links.length).toBeGreaterThan(20);
    expect(links.filter(([, name, path]) => !defines(name).test(read(path))).map(([link]) => link)).toEqual(
      [],
    );
  });

  test("quotes the source as it is", () => {
    const blocks = blocksOf(`docs/${tour}.md`);
    expect(blocks.length).toBeGreaterThan(4);
    expect(blocks.filter(({ path, code }) => !unindented(read(path)).includes(unindented(code)))).toEqual([]);
  });
});

describe("the tour", () => {
  test("lays a record out as getdents does", async () => {
    const machine = await bootForTest();
    await machine.exec("mkdir dir dir/sub");
    const events = record(machine, { layers: ["syscall"], syscalls: ["getdents"] });
    await machine.exec("ls dir");
    const fields = events[0].dirents.fields.filter(({ record }) => record === 2);
    const rows = fields.map(({ offset, length, name }) => [offset - fields[0].offset, length, name].join());
    const table = [...read("docs/tour.md").matchAll(/^\| (\d+) \| (\d+) \| `?(\w+)/gm)];
    expect(table.map((row) => row.slice(1).join())).toEqual(rows);
  });
});

test("the additions in extending.md fit the source, and compile", () => {
  const copy = hostDirectory();
  for (const entry of ["abi", "kernel", "vfs", "userland", "scripts", "asconfig.json", "package.json"])
    cpSync(entry, join(copy, entry), { recursive: true });
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
  for (const { path, anchor, code } of blocksOf("docs/extending.md")) {
    const target = join(copy, path);
    const lines = existsSync(target) ? read(target).split(/(?<=\n)/) : [];
    const before = anchor ? lines.findIndex((line) => line.startsWith(anchor)) + 1 : lines.length;
    if (anchor) expect(before, `${path} has a line that starts with ${anchor}`).toBeGreaterThan(0);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, lines.toSpliced(before, 0, code).join(""));
  }

  const script = `
    import asc from "assemblyscript/asc";
    import { generate } from "./scripts/generate/generate.js";
    import { listPacks, writePackEntries } from "./scripts/generate/programs.js";
    generate();
    writePackEntries();
    const pack = listPacks().find(({ programs }) => programs.some(({ name }) => name === "children"));
    for (const [target, entry] of [["kernel", "kernel/main.ts"], ["userland", pack.entry]]) {
      const args = [entry, "--target", target, "--optimizeLevel", "0", "--noEmit"];
      if ((await asc.main(args, { stderr: process.stderr })).error) process.exitCode = 1;
    }`;
  const { status, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: copy,
    env: { KWASI_PROGRAMS: "children" },
    encoding: "utf8",
  });
  expect(status, stderr).toBe(0);
});

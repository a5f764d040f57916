/** A bundled program is known by its file, whatever that is called. */
import { describe, expect, test } from "vitest";
import { makeFileSystem, MemoryDevice } from "kwasi";
import { bootForTest } from "../support/machines";
import { assemble } from "../support/programs";
import { expectSameAsHost, gnuTest } from "../support/reference";

/** As the first release with such files stored it. */
const STORED_TR = Buffer.from("\0asm\x01\0\0\0\0\x10\x0dkwasi:programtr", "latin1");

describe("links and copies", () => {
  test.each([
    ["a symbolic link", "ln -s /bin/grep g; ./g x f", "x\n"],
    ["a hard link", "ln /bin/ls l; ./l", "f\nl\n"],
    ["a copy", "cp /bin/sh mine; ./mine -c 'echo $0'", "./mine\n"],
    ["a copy with another program's name", "cp /bin/rev cat; echo ab | ./cat", "ba\n"],
    ["a copy as an interpreter", "cp /bin/tac /t; printf '#!/t\\na\\n' > s; chmod +x s; ./s", "a\n#!/t\n"],
    ["a file that has been overwritten", "/bin/cat f; cp /bin/tac /bin/cat; /bin/cat f", "x\ny\ny\nx\n"],
    ["a file whose original has gone", "mv /bin/wc count; ./count -l < f", "2\n"],
  ])("%s runs", async (_, script, stdout) => {
    const machine = await bootForTest({ user: "root", files: { f: "x\ny\n" } });
    expect(await machine.exec(script)).toMatchObject({ stdout, stderr: "", exitCode: 0 });
  });

  test("a copy runs in another machine, and from a disk", async () => {
    const device = new MemoryDevice(2 << 20);
    makeFileSystem(device);
    const options = { user: "root", mounts: { "/mnt": { type: "disk", device, mode: "rw" } } };
    const first = await bootForTest(options);
    await first.exec("cp /bin/sed /mnt/edit");
    const sed = await first.fs.readFile("/bin/sed");
    await first.close();

    const second = await bootForTest(options);
    await second.install("change", sed);
    expect((await second.exec("echo a | /mnt/edit s/a/b/ | change s/b/c/")).stdout).toBe("c\n");
  });

  test("a file that an earlier release stored still runs, and is a valid module", async () => {
    const machine = await bootForTest({ files: { old: STORED_TR } });
    expect((await machine.exec("echo a | ./old a b")).stdout).toBe("b\n");
    expect(WebAssembly.validate(await machine.fs.readFile("/bin/tr"))).toBe(true);
  });

  test("one that names an unknown program says so", async () => {
    const machine = await bootForTest({
      files: { new: Buffer.from(STORED_TR).fill("z", STORED_TR.length - 2) },
    });
    expect(await machine.run(["./new"])).toMatchObject({
      stderr: 'kwasi: ./new: this kwasi has no bundled program "zz"\n',
      exitCode: 126,
    });
  });

  test("a change to one program's mode leaves the others alone", async () => {
    const machine = await bootForTest({ user: "root" });
    expect((await machine.exec("chmod 4700 /bin/id; stat -c '%a %h' /bin/id /bin/ls")).stdout).toBe(
      "4700 1\n755 1\n",
    );
  });
});

describe("the file and the name decide what they do in GNU's tools and dash", () => {
  const SHOW_DIALECT = `-c 'echo "\${BASH_VERSION:+bash}" "a\\tb"'`;
  for (const [behaviour, script] of Object.entries({
    "bash under the name sh is still bash": `ln -s /bin/bash sh; ./sh ${SHOW_DIALECT}; rm sh`,
    "sh under the name bash is not": `ln -s /bin/sh bash; ./bash ${SHOW_DIALECT}; rm bash`,
    "test under the name [ wants no bracket": "ln -s /bin/test [; ./[ a = a; echo $?; ./[ a = a ]; echo $?",
    "[ under another name wants one": "ln -s /bin/[ t; ./t a = a; echo $?; ./t a = a ]; echo $?",
    "gzip under the name gunzip compresses": "ln -s /bin/gzip gunzip; echo a | ./gunzip | gzip -d",
    "--version has the program's own name": "ln -s /bin/ls l; ./l --version | head -n 1 | cut -d ' ' -f 1",
    "a message has the name that it was run under": "ln -s /bin/cat c; PATH=.:$PATH; c missing 2>&1",
    "a leading dash makes a login shell":
      "echo 'echo profile' > .profile; ln -s /bin/sh ./-sh; HOME=$PWD PATH=.:$PATH env -- -sh -c 'echo $0' | tail -n 2",
  })) {
    gnuTest(behaviour, () => expectSameAsHost(["sh", "-c", script]));
  }
});

test("the programs leave most of the smallest disk free, and removing them frees no more than their names", async () => {
  const machine = await bootForTest({ user: "root", limits: { diskBytes: 64 << 10 } });
  const free = async () => {
    const [blocks, size] = (await machine.exec("stat -f -c '%a %S' /")).stdout.split(" ");
    return blocks * size;
  };
  expect(await free()).toBeGreaterThanOrEqual(32 << 10);
  await machine.exec("rm /bin/[a-q]*");
  expect(await free()).toBeLessThan(56 << 10);
});

test("a copy of the one module that once held every program still runs the one that it is named for", async () => {
  const former = assemble(
    '(module (import "engine" "heap_reaches" (func (param i32))) (func (export "_start")))',
  );
  const machine = await bootForTest({ files: { "old/tr": former } });
  expect((await machine.exec("ln old/tr old/rev; echo ab | old/tr a x | old/rev")).stdout).toBe("bx\n");
});

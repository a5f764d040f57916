import { execFileSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { describeEach, UNIONFS, UNIONFS_OVER_SLOWFS, WORK } from "../support/file-systems";
import { bootForTest, hostDirectory } from "../support/machines";
import { expectedOf, hostSide, operation, play, snapshot } from "../support/operations";
import { errnoOf, TestProcess } from "../support/process";
import { gnuTest, prepared, treeOf } from "../support/reference";

/** Makes `copy`, which starts as the lower layer, into what `changes` say that the union is. */
function applyChanges(changes, p, copy) {
  for (const { path, kind } of changes) {
    const target = `${copy}/${path}`;
    expect([path, fs.lstatSync(target, { throwIfNoEntry: false }) === undefined]).toEqual([
      path,
      kind === "added",
    ]);
    fs.rmSync(target, { recursive: true, force: true });
    const type = kind === "deleted" ? undefined : p.lstat(path).mode >> 12;
    if (type === 4) fs.mkdirSync(target);
    else if (type === 10) fs.symlinkSync(p.readlink(path), target);
    else if (type) fs.writeFileSync(target, p.readFile(path), "latin1");
  }
}

test("changes() is only for a cow mount", async () => {
  await expect((await bootForTest()).changes("/tmp")).rejects.toThrow('"/tmp" is not a cow mount');
});

describeEach([UNIONFS, UNIONFS_OVER_SLOWFS], (fileSystem) => {
  async function over(setup) {
    const host = prepared(setup);
    const machine = await fileSystem.boot(host);
    onTestFinished(() => machine.close());
    const p = new TestProcess(machine);
    p.chdir(WORK);
    const changes = async () => (await machine.changes(WORK)).map(({ kind, path }) => `${kind} ${path}`);
    return { machine, p, host, changes };
  }

  test("a copy-up keeps the inode number, the times of the directories, and readers that were there before", async () => {
    const { p } = await over("mkdir -p a/b; echo old > a/b/f");
    const look = () => [
      p.stat("a/b/f").ino,
      ...["a", "a/b"].map((path) => [p.stat(path).ino, p.stat(path).mtimeNs]),
    ];
    const [before, reader] = [look(), p.open("a/b/f")];
    p.write(p.open("a/b/f", F.O_WRONLY | F.O_APPEND), "new\n");
    expect([look(), p.read(reader)]).toEqual([before, "old\nnew\n"]);
  });

  test("the names of a hard link stay one file", async () => {
    const { p, changes } = await over("mkdir a b; echo old > a/f; ln a/f b/g; ln a/f h");
    p.unlink("h");
    p.writeFile("a/f", "new");
    expect([p.readFile("b/g"), p.stat("b/g").nlink]).toEqual(["new", 2]);
    expect(await changes()).toEqual(["modified a/f", "modified b/g", "deleted h"]);
  });

  test("a directory made where one was removed shows nothing of it", async () => {
    const { p, changes } = await over("mkdir d; touch d/old d/both");
    expect(errnoOf(() => p.rmdir("d"))).toBe("ENOTEMPTY");
    for (const name of p.list("d")) p.unlink(`d/${name}`);
    p.rmdir("d");
    p.mkdir("d");
    p.writeFile("d/both", "");
    expect([p.list("d"), await changes()]).toEqual([["both"], ["deleted d/old"]]);
  });

  test("a directory of the lower layer is renamed without being copied", async () => {
    const { machine, p, changes } = await over("mkdir -p d/sub; head -c 1000000 /dev/urandom > d/sub/big");
    const [before, inode] = [machine.usage().DiskBytes, p.stat("d/sub/big").ino];
    p.rename("d", "e");
    expect(machine.usage().DiskBytes - before).toBeLessThan(2000);
    expect([p.list("."), p.stat("e/sub/big").ino]).toEqual([["e"], inode]);
    expect(await changes()).toEqual(["deleted d", "added e", "added e/sub", "added e/sub/big"]);
    p.rename("e", "d");
    expect(await changes()).toEqual([]);
  });

  test("a change of mode or type counts, and a touch or the same contents again does not", async () => {
    const { p, changes } = await over("printf same | tee a b c d e > /dev/null; ln -s a link");
    p.utimes("a", 1n, 1n);
    p.writeFile("b", "same");
    p.chmod("c", 0o700);
    p.writeFile("d", "SAME");
    for (const name of ["e", "link"]) p.unlink(name);
    p.mkdir("e");
    p.symlink("b", "link");
    expect(await changes()).toEqual(["modified c", "modified d", "modified e", "modified link"]);
  });

  test("what the host changes shows through, until the guest has its own copy", async () => {
    const { p, host } = await over("echo 1 | tee theirs ours > /dev/null");
    p.writeFile("ours", "guest");
    for (const name of ["theirs", "ours", "late"]) fs.writeFileSync(`${host}/${name}`, "host");
    expect(p.list(".").map((name) => p.readFile(name))).toEqual(["host", "guest", "host"]);
  });

  test("a copy-up that does not fit fails with ENOSPC, and the file is as it was", async () => {
    const path = prepared("head -c 150000 /dev/urandom | tee a > b");
    const machine = await fileSystem.boot(path, { limits: { diskBytes: 300_000 } });
    onTestFinished(() => machine.close());
    await machine.fs.appendFile("a", "x");
    await expect(machine.fs.appendFile("b", "x")).rejects.toMatchObject({ code: "ENOSPC" });
    expect([(await machine.fs.stat("b")).size, await machine.changes(WORK)]).toEqual([
      150_000,
      [{ path: "a", kind: "modified" }],
    ]);
  });

  test("changes in more directories than the host has descriptors for", async () => {
    const { machine, p } = await over("seq 4500 | xargs mkdir");
    for (let i = 1; i <= 4500; i++) p.writeFile(`${i}/f`, "");
    expect(await machine.changes(WORK)).toHaveLength(4500);
  });

  test("no link and no swapped directory leads out of the mount", async () => {
    const outside = hostDirectory({ secret: "secret" });
    const { p, host } = await over(
      `mkdir d; ln -s ${outside} absolute; ln -s ../${outside.split("/").pop()} relative; ln -s ${outside}/secret file`,
    );
    const fd = p.open("d");
    p.link("file", "twin");
    fs.renameSync(`${host}/d`, `${host}/moved`);
    fs.symlinkSync(outside, `${host}/d`);
    for (const path of [
      "absolute/secret",
      "relative/secret",
      "file",
      "twin",
      "d/secret",
      `../${outside.split("/").pop()}/secret`,
    ]) {
      expect([() => p.readFile(path), () => p.create(path)].map(errnoOf)).toEqual(["ENOENT", "ENOENT"]);
    }
    expect(errnoOf(() => p.open("secret", F.O_RDONLY, 0, fd))).toBe("ENOENT");
  });

  gnuTest("the exported layer, unpacked by GNU tar, has the changes and their whiteouts", async () => {
    const { machine, p } = await over("mkdir -p d/gone; touch d/gone/f same");
    const long = "é".repeat(100);
    await machine.fs.rm("d/gone", { recursive: true });
    p.writeFile(`d/${long}`, "long", 0o600);
    p.link(`d/${long}`, "twin");
    p.symlink(long, "link");
    p.writeFile("program", "", 0o755);
    p.chmod("program", 0o4755);
    p.utimes("twin", 0n, 1_500_000_000_123_456_789n);
    const target = hostDirectory();
    execFileSync("tar", ["-xp"], { cwd: target, input: await machine.exportChanges() });
    expect(treeOf(target + WORK)).toEqual([
      [
        "d",
        "40755",
        [
          [".wh.gone", "100644", ""],
          [long, "100600", "long"],
        ],
      ],
      ["link", "120777", long],
      ["program", "100755", ""],
      ["twin", "100600", "long"],
    ]);
    expect(fs.statSync(`${target}${WORK}/twin`, { bigint: true })).toMatchObject({
      nlink: 2n,
      mtimeNs: 1_500_000_000_123_456_789n,
    });
  });

  test.runIf(process.platform === "linux")(
    "over a random lower layer, it behaves as Linux does, and the lower layer plus changes() is the merged view",
    async () => {
      const base = hostDirectory();
      const steps = (maxLength) => fc.array(operation, { minLength: 1, maxLength, size: "max" });
      let [round, changeCount] = [0, 0];
      const property = fc.asyncProperty(steps(150), steps(80), async (preparation, work) => {
        const [lower, reference, copy] = ["lower", "reference", "copy"].map(
          (name) => `${base}/${name}-${round}`,
        );
        round++;
        for (const directory of [lower, reference, copy]) {
          fs.mkdirSync(directory);
          play(hostSide(directory), preparation);
        }
        const untouched = treeOf(lower);
        const machine = await fileSystem.boot(lower);
        try {
          const p = new TestProcess(machine);
          p.chdir(WORK);
          const actual = play(p, work);
          expect(actual).toEqual(expectedOf(actual, reference, work));
          const changes = await machine.changes(WORK);
          changeCount += changes.length;
          applyChanges(changes, p, copy);
          expect([snapshot(hostSide(copy)), treeOf(lower)]).toEqual([snapshot(p), untouched]);
        } finally {
          await machine.close();
        }
      });
      await fc.assert(property, { seed: 5, numRuns: 200 });
      expect(changeCount).toBeGreaterThan(150);
    },
  );
});

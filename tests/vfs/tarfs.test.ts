import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect } from "vitest";
import { boot } from "kwasi";
import { bootForTest } from "../support/machines";
import { hostSide, snapshot } from "../support/operations";
import { errnoOf, TestProcess } from "../support/process";
import { gnuTest, prepared } from "../support/reference";

const LONG = "n".repeat(60);
const TREE = `mkdir -p d/${LONG}/empty; seq 9000 > d/big; echo deep > d/${LONG}/${LONG}; ln d/big twin; ln -s d/big link; : > zero; chmod 751 zero`;
const tar = (directory, ...args) =>
  execFileSync("tar", ["-c", "--sort=name", ...args], { cwd: directory, stdio: "pipe", maxBuffer: Infinity });
const mounting = (data, mode) => ({ cwd: "/t", mounts: { "/t": { type: "tar", data, mode } } });

async function enter(data, mode) {
  const machine = await bootForTest(mounting(data, mode));
  const p = new TestProcess(machine);
  p.chdir("/t");
  return { machine, p };
}

for (const format of ["gnu", "pax", "ustar"]) {
  gnuTest(`an archive in ${format} format shows the tree that it was made from`, async () => {
    const directory = prepared(format === "ustar" ? TREE : `${TREE}; ln -s ${LONG}/${LONG} far`);
    const { p } = await enter(tar(directory, `--format=${format}`, "."));
    expect(snapshot(p)).toEqual(snapshot(hostSide(directory)));
    expect([p.stat("twin").ino, p.stat("zero").mode, p.stat("zero").uid]).toEqual([
      p.stat("d/big").ino,
      0o100751,
      1000,
    ]);
    const { mtimeNs } = statSync(`${directory}/d`, { bigint: true });
    expect(p.stat("d").mtimeNs).toBe(format === "pax" ? mtimeNs : mtimeNs - (mtimeNs % 10n ** 9n));
  });
}

gnuTest("its gzip file may have several members, and padding", async () => {
  const plain = tar(prepared("seq 3000 > f"), "f");
  const parts = [gzipSync(plain.subarray(0, 1024)), gzipSync(plain.subarray(1024)), Buffer.alloc(1000)];
  const { machine } = await enter(Buffer.concat(parts));
  expect((await machine.exec("tail -n 1 f")).stdout).toBe("3000\n");
});

gnuTest("it is never unpacked, and nothing in it changes", async () => {
  const { machine, p } = await enter(gzipSync(tar(prepared("mkdir d; seq 500000 > d/f"), "d/f")));
  const before = p.stat("d/f");
  expect(p.pread(p.open("d/f"), 7, before.size - 7)).toBe("500000\n");
  expect([() => p.create("d/f"), () => p.mkdir("new"), () => p.unlink("d/f")].map(errnoOf)).toEqual([
    "EROFS",
    "EROFS",
    "EROFS",
  ]);
  expect(p.stat("d/f")).toEqual(before);
  expect(machine.usage().DiskBytes).toBeLessThan(100_000);
});

gnuTest("a pax header may be large", async () => {
  const options = [`--pax-option=comment:=${"c".repeat(100_000)}`, `--pax-option=VENDOR.${LONG}:=value`];
  const { p } = await enter(tar(prepared(`echo text > ${LONG}${LONG}`), "--format=pax", ...options, "."));
  expect(p.readFile(LONG + LONG)).toBe("text\n");
});

gnuTest("a file replaces an earlier directory that is empty", async () => {
  const { p } = await enter(tar(prepared("mkdir d; echo text > f"), "d", "f", "--transform=s,^f,d,"));
  expect(p.readFile("d")).toBe("text\n");
});

for (const format of ["gnu", "pax"]) {
  gnuTest(`a time in ${format} format may be before 1970`, async () => {
    const { p } = await enter(tar(prepared(": > f"), `--format=${format}`, "--mtime=1960-01-01 UTC", "f"));
    expect(p.stat("f").mtimeNs).toBe(BigInt(Date.UTC(1960, 0)) * 10n ** 6n);
  });
}

gnuTest("under cow it can be changed", async () => {
  const { machine, p } = await enter(tar(prepared(TREE), "."), "cow");
  p.pwrite(p.open("twin", 2), "X", 0);
  p.unlink("zero");
  expect(p.readFile("d/big").slice(0, 4)).toBe("X\n2\n");
  expect((await machine.changes("/t")).map(({ path }) => path)).toEqual(["d/big", "twin", "zero"]);
});

gnuTest("a bad archive is refused, by its fault", async () => {
  const directory = prepared("mkdir d; seq 9000 > d/f; ln -s /etc link; truncate -s 1M sparse");
  const good = tar(directory, "d");
  const cases = [
    [Buffer.from("plain text".repeat(200)), "not a tar archive"],
    [Buffer.alloc(0), "not a tar archive"],
    [good.subarray(0, 9000), "truncated"],
    [tar(prepared("echo a > a; echo b > b"), "a", "b").subarray(0, 600), "truncated"],
    [tar(directory, "d", "link", "--transform=s,^link,d,"), "a file and a directory of the same name"],
    [gzipSync(good).subarray(0, 500), "gzip compression is damaged"],
    [tar(directory, "-P", "d/../d/f"), '".."'],
    [tar(directory, "link", "d/f", "--transform=s,^d,link,"), "through a file or a symbolic link"],
    [tar(directory, "--sparse", "sparse"), "sparse"],
  ];
  for (const [data, fault] of cases) await expect(boot(mounting(data))).rejects.toThrow(fault);
});

/** So that a changed header is still read. */
function repairChecksums(archive) {
  for (let at = 0; at + 512 <= archive.length; at += 512) {
    const header = archive.subarray(at, at + 512);
    if (header.toString("latin1", 257, 262) !== "ustar") continue;
    header.fill(" ", 148, 156).write(
      `${header
        .reduce((sum, byte) => sum + byte, 0)
        .toString(8)
        .padStart(6, "0")}\0`,
      148,
    );
  }
}

gnuTest(
  "a mutated archive gives a clean error or a tree that can be read, and tar survives it too",
  async () => {
    const directory = prepared(TREE.replace("9000", "9"));
    const formats = ["--format=gnu", "--pax-option=delete=atime,delete=ctime"];
    const originals = formats.map((format) => tar(directory, "-b1", "--mtime=@1.5", format, "."));
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("\0./012357LKxS")));
    const place = fc.tuple(
      fc.nat(40),
      fc.oneof(fc.nat(30), fc.integer({ min: 100, max: 170 }), fc.constant(156)),
    );
    const outcomes = { refused: 0, mounted: 0 };
    const property = fc.asyncProperty(
      fc.constantFrom(...originals),
      fc.array(fc.tuple(place, byte), { minLength: 1, maxLength: 4 }),
      async (original, edits) => {
        const archive = Buffer.from(original);
        for (const [[block, offset], value] of edits)
          archive[(512 * block + offset) % archive.length] = value;
        repairChecksums(archive);
        const machine = await boot({ ...mounting(archive), user: "root" }).catch((error) => {
          expect(error.message).toMatch(/^cannot mount at "\/t": (?!kernel|unreachable|memory|offset)/);
          outcomes.refused++;
          return boot({ user: "root" });
        });
        const read = await machine.exec(
          "[ -d /t ] && find /t -type f -exec cat {} + > /dev/null; mkdir /x && cd /x && tar -x",
          { stdin: archive, timeoutMs: 20_000 },
        );
        await machine.close();
        expect([read.signal, read.stderr.includes("kwasi:")]).toEqual([null, false]);
        outcomes.mounted++;
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 400 });
    expect([outcomes.refused > 20, outcomes.mounted - outcomes.refused > 20]).toEqual([true, true]);
  },
);

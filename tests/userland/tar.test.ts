import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import {
  expectSameAsHost,
  gnuTest,
  prepared,
  runInKwasi,
  runOnHost,
  sameAsGnu,
  treeOf,
} from "../support/reference";

const LONG = "n".repeat(120);
const TREE = `mkdir -p d/sub/empty d/${"m".repeat(90)}; echo one > d/a; seq 15000 > d/sub/big; : > d/none; chmod 751 d/sub; chmod 600 d/a
  echo long > d/${LONG}; echo split > d/${"m".repeat(90)}/${"s".repeat(60)}; echo x > 'd/café au lait.o'; echo y > 'd/new
line'; ln d/a d/hard; ln d/${LONG} d/sub/hard; ln -s a d/link; ln -s ${LONG} d/longlink
  find d -exec touch -h -d @1000000000 {} +`;
const FIXED = "--sort=name --owner=ann:7 --group=staff:8";
const LISTS = String.raw`mkdir -p out old/d; echo old > old/d/a; printf 'd/a\nd/none\n' > list; printf 'd/a\0d/link\0' > list0; echo '*.o' > patterns`;
const ARCHIVES = {
  "gnu.tar": "-H gnu d",
  "pax.tar": "-H pax --pax-option=delete=atime,delete=ctime d",
  "ustar.tar": "-H ustar d/m* d/a",
  "v7.tar": "-H v7 d/sub/empty d/a",
  "z.tgz": "-z d",
  "incremental.tar": "-H gnu -g snapshot d",
};

/** A case whose setup makes only the archives that it names. */
function withArchives(argv) {
  const named = Object.entries(ARCHIVES).filter(([name]) => argv.includes(name));
  return {
    argv,
    setup: [TREE, LISTS, ...named.map(([name, rest]) => `tar ${FIXED} -cf ${name} ${rest}`)].join("; "),
  };
}

sameAsGnu(
  [
    ...Object.keys(ARCHIVES).flatMap((name) => [`tar tvf ${name}`, `tar -xvof ${name} -C out`]),
    "tar -tf gnu.tar d/sub/ d/a",
    "tar -tf gnu.tar d/su",
    "tar -tf gnu.tar --wildcards *.o d/s*",
    "tar -tvf gnu.tar --numeric-owner --exclude=sub -X patterns",
    "tar -tf gnu.tar -T list",
    "tar xzfCo z.tgz out --strip-components=1",
    "tar -xof gnu.tar -C out --strip-components 2 d/sub/big",
    "tar -xOf gnu.tar d/a d/sub",
    "tar -xof gnu.tar -C old",
    "tar -xokf gnu.tar -C old d/a d/none",
    "tar -xof gnu.tar -C old --skip-old-files",
    "tar -xf gnu.tar -C gone",
    "tar -tf gone",
    "tar -tf list",
    "tar -cf new.tar",
    "tar -cxf gnu.tar",
    "tar -f gnu.tar",
    // In these, the archives are equal byte for byte.
    ...[
      "-v d",
      "-vh d/link d/a",
      "d --mtime=2020-02-03 --mode=go-rwx",
      "--mtime=@1500000000 --clamp-mtime d/a",
      "--mtime=@-5 --owner=3000000 d/a",
      "--exclude=*.o --exclude=d/sub d",
      "--no-recursion d d/a",
      "-C d a -C sub big",
      "-T list d/link",
      "--null -T list0",
      "d/a gone d/none",
      "-v -C out ../d/a",
      "-vv d/sub/",
    ].map((rest) => `tar -H gnu ${FIXED} --numeric-owner -cf new.tar ${rest}`),
    `tar -H gnu ${FIXED} -c d/a`,
    `tar -H gnu ${FIXED} -rf gnu.tar d/none`,
  ].map(withArchives),
);

gnuTest.each(["-cf", "-czf"])("GNU's tar extracts what tar %s makes", async (flags) => {
  const directory = prepared(`${TREE}; mkdir out`);
  expect(await runInKwasi(["tar", flags, "t", "d"], directory)).toMatchObject({ status: 0, stderr: "" });
  expect(runOnHost(["tar", "-xof", "t", "-C", "out"], directory)).toMatchObject({ status: 0, stderr: "" });
  expect(treeOf(`${directory}/out/d`)).toEqual(treeOf(`${directory}/d`));
  expect(statSync(`${directory}/out/d/sub/hard`).ino).toBe(statSync(`${directory}/out/d/${LONG}`).ino);
});

gnuTest("a volume label is listed, and is not extracted", async () => {
  const directory = prepared("mkdir d out; echo a > d/a; tar -H gnu -V label -cf t d");
  const argv = ["tar", "-xvf", "t", "-C", "out"];
  const ours = await runInKwasi(argv, directory);
  expect(treeOf(`${directory}/out/d`)).toEqual(treeOf(`${directory}/d`));
  expect(readdirSync(`${directory}/out`)).toEqual(["d"]);
  expect(ours).toMatchObject({ status: 0, stderr: "", stdout: runOnHost(argv, directory).stdout });
});

gnuTest("nanoseconds, FIFOs and closed directories go from GNU's tar to tmpfs and back", async () => {
  const directory =
    prepared(`mkdir d; echo a > d/a; ln -s a d/l; mkfifo d/p; touch -h -d @1234567890.123456789 d/* d
    touch -d @-1.25 d/a; chmod 555 d; tar -H pax --sort=name -cf in.tar d`);
  const machine = await bootForTest({ cwd: "/tmp" });
  expect(await machine.run(["tar", "x"], { stdin: readFileSync(`${directory}/in.tar`) })).toMatchObject({
    exitCode: 0,
  });
  const { stdoutBytes } = await machine.run(["tar", "--sort=name", "-c", "d"]);
  const listing = (archive) =>
    runOnHost(["tar", "--full-time", "-tv"], directory, archive).stdout.replace(/^(\S+) \S+ +/gm, "$1 ");
  expect(listing(stdoutBytes)).toContain(":30.123456789 d/l -> a");
  expect(listing(stdoutBytes)).toBe(listing(readFileSync(`${directory}/in.tar`)));
});

gnuTest("root restores owners and set-id bits, and others get neither", async () => {
  const stdin = readFileSync(
    prepared("echo a > a; tar --owner=7 --group=8 --numeric-owner --mode=4777 -cf t a") + "/t",
  );
  for (const [user, expected] of [
    ["root", { uid: 7, gid: 8, mode: 0o104777 }],
    ["user", { uid: 1000, mode: 0o100755 }],
  ]) {
    const machine = await bootForTest({ cwd: "/tmp", user });
    await machine.run(["tar", "x"], { stdin });
    expect(await machine.fs.stat("/tmp/a")).toMatchObject(expected);
  }
});

test("ustar refuses a name that it cannot hold, and the archive leaves itself out", async () => {
  const directory = prepared(`: > ${LONG}; : > a`);
  const { status, stdout, stderr } = await runInKwasi(["tar", "-H", "ustar", "-cvf", "t", "."], directory);
  expect([status, stdout]).toEqual([2, "./\n./a\n"]);
  expect(stderr).toContain("does not fit the ustar format");
  expect(stderr).toContain("./t: file is the archive");
});

gnuTest("a damaged archive is an error that says what is wrong", async () => {
  const archive = readFileSync(
    prepared("seq 200 > a; echo b > b; touch -d @1.5 a; tar -H pax -cf t a b") + "/t",
  );
  const changed = (bytes, index) => bytes.map((byte, i) => (i === index ? byte ^ 0x40 : byte));
  const packed = gzipSync(archive);
  const machine = await bootForTest({ cwd: "/tmp" });
  for (const [stdin, message] of [
    ["", "does not look like a tar archive"],
    [archive.subarray(0, 1024), "unexpected end of archive"],
    [archive.subarray(0, 1700), "unexpected end of archive"],
    [archive.subarray(0, 2560), "unexpected end of archive"],
    [changed(archive, 512), "malformed extended header"],
    [changed(archive, 2570), "damaged header at byte 2560"],
    [Buffer.from(archive).fill(0, 2560, 3072), "lone zero block"],
    [changed(packed, packed.length - 6), "crc error"],
    [packed.subarray(0, -3), "unexpected end of file"],
  ]) {
    expect(await machine.run(["tar", "x"], { stdin })).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(message),
    });
  }
});

gnuTest("a sparse member is refused, and not extracted wrongly", async () => {
  const directory = prepared("truncate -s 1M s; echo x >> s; tar -H pax -Scf t s; rm s");
  expect((await runInKwasi(["tar", "xf", "t"], directory)).stderr).toBe(
    "tar: s: sparse members are not supported\n",
  );
  expect(readdirSync(directory)).toEqual(["t"]);
});

/** `add FILE NAME` appends a member under any name. `secret` is beside the target, which is `in`. */
const ESCAPE_SETUP = `mkdir in out; echo secret > out/secret; echo evil > f; mkdir dir; chmod 700 dir
  add() { tar -P --transform "s,.*,$2,SH" -rf t "$1"; }
  hardlink() { ln f g; tar -P --transform "s,^f$,$1,RS" -rf t f g; }`;

gnuTest.each([
  ["a name with ..", "add f ../out/secret; add f a/../../out/new", 2],
  ["an absolute name", "add f /work/out/secret", 0],
  ["a link that the archive makes", "ln -s ../out l; add l l; add f l/secret; add f l/d/new", 2],
  ["an absolute link", "ln -s /work/out l; add l l; add f l/new", 2],
  ["a chain of links", "ln -s . l; ln -s l/.. m; add l l; add m m; add f m/out/new", 2],
  ["a link that was there", "ln -s ../out in/l; add f l/secret", 2],
  ["a file over a link", "ln -s ../out/secret l; add l l; add f l", 0],
  ["a directory over a link", "ln -s ../out l; add l l; add dir l; add f l/secret", 0],
  ["a link over a directory", "ln -s ../out l; add dir l; add l l", 0],
  ["a link that changes", "ln -s . l; ln -s ../out m; add l l; add f l/f; add m l; add f l/secret", 2],
  ["a hard link with ..", "hardlink ../out/secret", 2],
  ["an absolute hard link", "hardlink /work/out/secret", 2],
  ["a hard link through a link", "ln -s ../out l; add l l; hardlink l/secret", 2],
  ["a hard link that was there", "ln out/secret in/f; add f f", 0],
])("%s does not reach outside the target", async (_, script, expected) => {
  const directory = prepared(`${ESCAPE_SETUP}; ${script}`);
  const { status, stderr } = await runInKwasi(["tar", "-xf", "t", "-C", "in"], directory);
  expect(status, stderr).toBe(expected);
  expect(treeOf(`${directory}/out`)).toEqual([["secret", "100644", "secret\n"]]);
  expect([statSync(`${directory}/out`).mode, statSync(`${directory}/out/secret`).nlink]).toEqual([
    0o40755, 1,
  ]);
});

gnuTest("a link that stays inside the target is followed", async () => {
  const directory = prepared(`${ESCAPE_SETUP}; mkdir -p in/usr/lib; ln -s usr/lib in/lib; add f lib/f`);
  expect((await runInKwasi(["tar", "-xf", "t", "-C", "in"], directory)).status).toBe(0);
  expect(existsSync(`${directory}/in/usr/lib/f`)).toBe(true);
});

gnuTest("a directory that is stored twice gets its later mode", () =>
  expectSameAsHost(["tar", "-xof", "t"], {
    setup: "mkdir d; tar --mtime=@0 -cf t d; chmod 700 d; tar --mtime=@0 -rf t d; rmdir d",
  }),
);

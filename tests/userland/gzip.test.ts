import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bootForTest, hostDirectory } from "../support/machines";
import { gnuTest, prepared, runInKwasi, runOnHost, sameAsGnu } from "../support/reference";

const noise = (outputLength) => createHash("shake128", { outputLength }).update("seed").digest();
const TEXT = Buffer.from(Array.from({ length: 40_000 }, (_, i) => `row ${i} of ${(i * i) % 977}\n`).join(""));
/** Each byte is half as frequent as the one before, which asks for the longest codes. */
const SKEWED = Buffer.from(
  Array.from(new Uint32Array(noise(800_000).buffer), (n, i) => Math.clz32(n) * 8 + (i % 7)),
);
const SAMPLES = {
  nothing: Buffer.alloc(0),
  "one byte": Buffer.from("a"),
  text: TEXT,
  zeros: Buffer.alloc(1 << 20),
  noise: noise(300_000),
  "skewed bytes": SKEWED,
  "distant repeats": Buffer.concat(Array(10).fill(noise(32_767))),
  "exactly one buffer": TEXT.subarray(0, 256 << 10),
};

async function filter(machine, argv, stdin) {
  const { exitCode, stdoutBytes, stderr } = await machine.run(argv, { stdin });
  expect([exitCode, stderr]).toEqual([0, ""]);
  return Buffer.from(stdoutBytes);
}

test.each(Object.entries(SAMPLES))("zlib and gzip read each other's form of %s", async (_, data) => {
  const machine = await bootForTest();
  for (const level of [1, 6, 9]) {
    const packed = await filter(machine, ["gzip", `-${level}`], data);
    expect(gunzipSync(packed).equals(data)).toBe(true);
    expect(packed.length).toBeLessThan(1.1 * gzipSync(data, { level }).length + 100);
  }
  for (const options of [
    { level: 0 },
    {},
    { strategy: constants.Z_FIXED },
    { strategy: constants.Z_HUFFMAN_ONLY },
  ]) {
    expect((await filter(machine, ["gunzip"], gzipSync(data, options))).equals(data)).toBe(true);
  }
});

test("any mixture of runs survives compression", async () => {
  const machine = await bootForTest();
  const runs = fc.array(fc.tuple(fc.uint8Array({ maxLength: 40 }), fc.nat(300)), { maxLength: 30 });
  const property = fc.asyncProperty(runs, fc.integer({ min: 1, max: 9 }), async (pieces, level) => {
    const data = Buffer.concat(pieces.flatMap(([bytes, count]) => Array(count).fill(bytes)));
    expect(gunzipSync(await filter(machine, ["gzip", `-${level}`], data)).equals(data)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("data with any byte changed, or cut short anywhere, is an error", async () => {
  const machine = await bootForTest();
  const packed = gzipSync(TEXT.subarray(0, 400));
  const HEADER_SIZE = 10;
  for (let i = HEADER_SIZE; i < packed.length; i++) {
    const changed = await machine.run(["gzip", "-t"], {
      stdin: packed.map((byte, j) => (i === j ? byte ^ 0x11 : byte)),
    });
    expect([changed.exitCode, changed.stderr]).toEqual([
      1,
      expect.stringMatching(/^gzip: stdin: (invalid|unexpected)/),
    ]);
    const cut = await machine.run(["zcat"], { stdin: packed.subarray(0, i) });
    expect([cut.exitCode, cut.stderr]).toEqual([1, "zcat: stdin: unexpected end of file\n"]);
    expect(TEXT.toString().startsWith(cut.stdout)).toBe(true);
  }
});

const setup = `seq 5000 > a; chmod 640 a; touch -d @1000000000 a; gzip -k a; mv a.gz n.gz; echo b | gzip > b.gz; cat n.gz b.gz > two.gz; cp b.gz t.tgz
  cp b.gz s.zip; head -c 900 n.gz > cut.gz; cp a plain.gz; (cat b.gz; echo junk) > junk.gz; (cat b.gz; head -c 9 /dev/zero) > padded.gz
  mkdir -p d/e; cp b.gz d/e; echo c > d/c; cp b.gz a.gz; ln -s a link; echo h > h; ln h h2; : > empty.gz`;

sameAsGnu(
  [
    ...[
      "n.gz",
      "n",
      "two.gz",
      "t.tgz",
      "b.gz cut.gz",
      "plain.gz",
      "junk.gz",
      "padded.gz",
      "empty.gz",
      "a.gz",
      "h",
      "gone",
      "d",
    ].map((operands) => `gunzip ${operands}`),
    "gunzip -k n.gz",
    "gunzip -f a.gz",
    "gunzip -fN n.gz",
    "gunzip -r d",
    "gunzip -S .zip s.zip",
    "gzip -dv b.gz",
    "gzip -t n.gz two.gz",
    "gzip -t cut.gz",
    "gzip -l n.gz b.gz",
    "gzip -lv n.gz n.gz",
    "gzip -9n d/c",
    "gzip -r d -n",
    "gzip a",
    "gzip b.gz",
    "gzip h",
    "gzip link",
    "gzip -Z a",
    "zcat two.gz b",
    "zcat -f a b.gz",
    "zcat a",
  ],
  { setup },
);

gnuTest("GNU's gzip restores the name, time and mode of a file compressed here", async () => {
  const directory = prepared("seq 9000 > a; chmod 640 a; touch -d @1000000000 a");
  const original = readFileSync(`${directory}/a`);
  await runInKwasi(["gzip", "-S", ".z", "a"], directory);
  expect(statSync(`${directory}/a.z`).mtimeMs).toBe(1e12);
  runOnHost(["sh", "-c", "mv a.z b.gz; touch b.gz; gunzip -N b.gz"], directory);
  expect(readFileSync(`${directory}/a`)).toEqual(original);
  expect(statSync(`${directory}/a`)).toMatchObject({ mtimeMs: 1e12, mode: 0o100640 });
});

test("a file whose CRC is wrong is kept, and nothing is made of it", async () => {
  const packed = gzipSync("contents");
  packed[packed.length - 5] ^= 1;
  const directory = hostDirectory({ "f.gz": packed });
  const { status, stderr } = await runInKwasi(["gunzip", "f.gz"], directory);
  expect([status, stderr]).toEqual([1, "gunzip: f.gz: invalid compressed data--crc error\n"]);
  expect(readdirSync(directory)).toEqual(["f.gz"]);
});

test("an interrupted gzip leaves the original, and no partial file", async () => {
  const machine = await bootForTest({ cwd: "/tmp" });
  await machine.fs.writeFile("/tmp/huge", "");
  await machine.fs.truncate("/tmp/huge", 2 ** 40);
  const script = "gzip huge & until test -s huge.gz; do sleep 0.01; done; kill $!; wait $!; echo $? *";
  expect((await machine.exec(script)).stdout).toBe("143 huge\n");
});

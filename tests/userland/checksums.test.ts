import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { bootForTest, hostDirectory } from "../support/machines";
import { changedAfter, runInKwasi, sameAsGnu } from "../support/reference";

changedAfter("sha256sum", "9.1", [
  "cksum -c tagged md5 does",
  "sha256sum -c good does",
  "sha256sum -c crlf does",
  "sha256sum -c --ignore-missing partial does",
  "sha256sum -c tagged does",
  "sha256sum -c junk does",
  "sha256sum -c --strict junk does",
]);

const ALGORITHMS = ["md5", "sha1", "sha224", "sha256", "sha384", "sha512", "sha512-224", "sha512-256"];

test.each(ALGORITHMS)("%ssum agrees with Node at every length around the padding", async (algorithm) => {
  const lengths = [0, 1, 55, 56, 57, 63, 64, 65, 111, 112, 113, 119, 120, 127, 128, 129, 4097, 200_001];
  const contents = (length) => Buffer.from(Array.from({ length }, (_, i) => i * 131 + (i >> 8)));
  const directory = hostDirectory(Object.fromEntries(lengths.map((length) => [length, contents(length)])));
  const { stdout } = await runInKwasi([`${algorithm}sum`, ...lengths.map(String)], directory);
  const line = (length) => `${createHash(algorithm).update(contents(length)).digest("hex")}  ${length}\n`;
  expect(stdout).toBe(lengths.map(line).join(""));
});

const setup = String.raw`
  echo one > a; seq 30000 > b; : > empty; mkdir d; echo x > 'back\nslash'; echo y > 'new
line'; echo z > 'a (b) = c'
  sha256sum a b back* new* 'a (b) = c' > good; sha256sum --tag a back* 'a (b) = c' > tagged; md5sum --tag a > md5
  sed 's/$/\r/' good > crlf; sha256sum -b a | tr a-f A-F | sed 's/A$/a/' > capitals
  sha256sum a | sed 's/a$/b/' > wrong; sha256sum a | sed 's/a$/gone/' > missing; sha256sum a | sed 's/a$/d/' > unreadable
  sha256sum a | sed 's/  / /' > narrow; (echo '# comment'; echo junk; cat good) > junk; cat missing good > partial`;

sameAsGnu(
  [
    "cksum a b empty gone",
    { argv: "cksum", stdin: "123456789" },
    { argv: "cksum -", stdin: "123456789" },
    "cksum -a sha1 a",
    "cksum -a md5 --untagged a",
    "cksum -a nothing a",
    "cksum -c tagged md5",
    { argv: "md5sum", stdin: "typed" },
    "sha256sum a gone d b",
    ["sha256sum", "back\\nslash", "new\nline"],
    ["sha256sum", "--tag", "a", "new\nline"],
    ["sha256sum", "-z", "a", "new\nline"],
    "sha1sum -b a",
    "sha256sum --quiet a",
    "sha256sum -c --tag good",
    ...[
      "good",
      "tagged",
      "md5",
      "crlf",
      "capitals",
      "narrow",
      "wrong",
      "missing",
      "unreadable",
      "junk",
      "empty",
      "gone",
    ].map((list) => `sha256sum -c ${list}`),
    "sha256sum -c --quiet good wrong",
    "sha256sum -c --status wrong",
    "sha256sum -c --strict junk",
    "sha256sum -c --ignore-missing partial",
    "sha256sum -c --ignore-missing missing",
  ],
  { setup },
);

test("an unreadable file is told from a mismatch", async () => {
  const stdin = `${"0".repeat(32)}  /tmp\n${"0".repeat(32)}  /etc/passwd\n`;
  expect(await (await bootForTest()).run(["md5sum", "-c"], { stdin })).toMatchObject({
    exitCode: 1,
    stdout: "/tmp: FAILED open or read\n/etc/passwd: FAILED\n",
    stderr:
      "md5sum: /tmp: Is a directory\nmd5sum: WARNING: 1 listed file could not be read\n" +
      "md5sum: WARNING: 1 computed checksum did NOT match\n",
  });
});

test.each(["cksum", "sha256sum"])("%s prints no sum after a read error", async (name) => {
  expect(await (await bootForTest()).run([name, "/tmp"])).toMatchObject({ exitCode: 1, stdout: "" });
});

import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { changedAfter, sameAsGnu } from "../support/reference";

changedAfter("sed", "4.9", ["sed s/[\\d128-\\d255]//g a does"]);

const setup = String.raw`printf 'one two\nThree a/b\n\nfour.4 éÉ\nfive\tfive\nsix|6\nseven' > a; printf 'x\ny\n' > b
printf 'a\nb\0c\0' > nul; printf 'caf\351\r\n' > latin; : > empty; mkdir d; ln -s b link; chmod 640 b
printf '#n\n/one/ {\n  i\\\n  before\\\nit\n  p  # shown\n}\n' > script`;

const SCRIPTS = String.raw`p
  2,4d
  $!d
  0~3d;2~2s/^/>/
  0,/o/d
  1,/o/d
  /Th/,+2d
  2,~4d
  4,~4d
  4,2d
  /o/,3=
  2{N;N};3,5s/^/>/
  /one/,/e/!d
  \,a/b,d;/THREE/Id
  2,5{/^$/d;s/e/E/}
  n;d
  N;N;s/\n/+/g
  $!N;P;D
  :a;N;$!ba;s/\n/,/g
  1!G;h;$!d
  H;$!d;x
  x
  2z;3F;$=
  3q
  $q
  3Q5
  2{a\text;q7
  a hello\tthere
  i\  indented
  $a\
  2,4c changed
  2,4!c\X
  l
  l 5
  y/oé\t/0e\n/
  y/ab/c/
  s/e/[&\&]/2
  s/e/E/2g
  4!s/x*/-/g
  s/e*/-/2
  s/\b/|/g
  s/\(.*\)\(..\)$/\2,\1/
  s/\(o\)\|e/<\1>/g
  s/\w\+/\u&/g
  s/\(.\)\(.*\)/\L\1\U\2x\Ey/
  s/.*/\L\u&/
  s/t/X/Igp
  N;s/^/>/Mg;s/$/</Mg
  s/[/]/\n/;s,\,,x,;s/\t/\x26/
  s|x\|6|!|
  s.r\.4.!.
  s/[\t]/T/;s/\xc3\xa9/e/;s/\x2e/!/
  s/[\d128-\d255]//g
  /e/s//E/g
  s//x/
  s/e/E/;ta;s/$/ no/;:a
  s/e/E/;T;s/$/ yes/
  :a;s/^.\{1,12\}$/ &/;ta
  2r b
  $r b
  r missing
  R b
  /e/w out
  N;W out
  1s/e/E/w /dev/stdout
  w d
  k
  p x
  {p
  p}
  b nowhere
  s/a/b
  s/a/b/x
  s/a/\1/
  s/\(/x/
  0p
  1,2q
  a`.split(/\n\s*/);

sameAsGnu(
  [
    ...SCRIPTS.map((script) => ["sed", script, "a"]),
    ...String.raw`-n $p a b empty|-sn $p;1F a b|= a b|p missing b|p d b|-f script a|-e 1a\ -e text -e 2d b|-z s/^/>/;G nul
      -E s/(.)(e+)/\2\1/g a|s/.*/[&]/ latin|-nl 4 l latin|-u $d a|-i 1d a b|-i.bak s/x/z/ b|-id/* p b|-i 2q a|-i p d
      -i p link|-i --follow-symlinks p link|-i $= missing b empty|-inone/* p b|-i p|-f missing a|-X p`
      .split(/\||\n\s*/)
      .map((args) => `sed ${args}`),
    ["sed", "s/e/\\\n/;2{a one\nq3\n}", "a"],
  ],
  { setup },
);

test("a script saved with CRLF and a byte-order mark runs as the clean one does", async () => {
  const machine = await bootForTest({ files: { "/tmp/script": "\ufeffs/a/b/\r\na\\\r\ntext\r\n" } });
  expect((await machine.run(["sed", "-f", "/tmp/script"], { stdin: "a\n" })).stdout).toBe("b\ntext\n");
});

test("an endless script can be stopped", async () => {
  const result = await (await bootForTest()).run(["sed", ":a;ba"], { stdin: "x\n", timeoutMs: 200 });
  expect(result.exitCode).toBe(124);
});

test("when the disk fills, sed -i leaves the original whole and no temporary file", async () => {
  const original = "x\n".repeat(200_000);
  const machine = await bootForTest({
    cwd: "/tmp",
    files: { file: original },
    limits: { diskBytes: 4 << 20 },
  });
  const { exitCode, stderr } = await machine.run(["sed", "-i", `s/x/${"y".repeat(40)}/`, "file"]);
  expect([exitCode, stderr]).toEqual([4, "sed: couldn't write file: No space left on device\n"]);
  expect((await machine.run(["sh", "-c", "echo *; cat file"])).stdout).toBe("file\n" + original);
});

sameAsGnu(
  [
    ["sh", "-c", "{ sed 2q; cat; } < a"],
    ["sh", "-c", "cat a | { sed -u 2q; cat; }"],
  ],
  { setup },
);

import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { expectSameAsHost, testWith } from "../support/reference";

const edTest = testWith(spawnSync("ed", ["--version"], { encoding: "utf8" }).stdout?.includes("GNU"));
const setup = String.raw`printf 'one\ntwo two\nthree\t$\\\nfour é\nfive\n' > a; printf 'x\ny' > b; printf '%0150d\n' 0 > long`;

// Each line is a script, with ¶ for its newlines.
const SCRIPTS = String.raw`,p¶2,3n¶,l¶.=¶=¶1¶¶+¶-¶$-2,+0p
  2;+1p¶;p¶2,p¶,2p¶1,2,3p¶1 2p¶%n¶1++p
  /o/¶//¶?t?¶??¶/TWO/I¶0;/one/n¶/f/;/f/p
  H¶9p¶0p¶3,2p¶/none/¶'a¶px¶1q¶~¶2,4m3¶s/x/y/¶g/o/g/o/p¶x¶u¶wx
  9p¶h¶P¶1p¶P
  2a¶new¶.¶.=¶0a¶top¶.¶$i¶in¶.¶2i¶.¶.=¶wq
  2,3c¶new¶.¶.=¶$c¶.¶.=¶w
  2,3dp¶$dn¶,d¶=¶w
  1,2m$¶.=¶$m0¶1t.¶,t0¶2,3m3¶w
  1,3jp¶1j¶w
  2ka¶1d¶'ap¶'am$¶'a=¶'ad¶u¶'a=¶Q
  2d¶u¶.=¶u¶,p¶u¶q
  2y¶0x¶$d¶1x¶1z2¶z¶w
  ,s/o/0/¶.=¶2s/t/[&\&]/gp¶,s/E/%/I¶1s/\(.\)\(.\)/\2\1¶w
  2s/two/2/2n¶2s/ /\¶/¶.=¶,s/.*//¶w
  1s/o/0/¶2sg¶4sp¶w
  g/o/¶v/o/n¶g/^/m0¶w
  g/o/s/t/T/\¶a\¶added¶u¶u¶w
  g/t/.,+1d¶g/none/d¶w
  G/o/¶s/$/!/¶¶&¶V/o/¶d¶¶w
  1d¶q¶q
  1d¶q¶p¶q¶Q
  1d
  1d¶e b¶e b¶f¶,p¶E a
  2r b¶.=¶0r¶w c¶1,2W c¶f d¶w
  r missing¶w none/x¶e missing¶f
  e long¶l¶ln
  # comment¶2#¶p
  !echo %¶!!¶r !echo new¶2,3w !cat¶w¶e !echo other¶,p¶f`.split(/\n\s*/);

for (const script of SCRIPTS) {
  edTest(`ed does what GNU's does with ${script}`, () =>
    expectSameAsHost(["ed", "a"], { setup, stdin: script.replaceAll("¶", "\n") + "\n" }),
  );
}

for (const args of ["-s a", "-p> a", "-sE a", "-v", "new", "b"]) {
  edTest(`ed ${args} does what GNU's does`, () =>
    expectSameAsHost(["ed", ...args.split(" ")], { setup, stdin: "a\ntext\n.\ns/t|x/T/p\nw\nQ\n" }),
  );
}

edTest("a script in a file ends at its first error", () =>
  expectSameAsHost(["sh", "-c", "ed a < script"], { setup: `${setup}; printf '1d\\n9p\\nw\\n' > script` }),
);

test("a script saved with CRLF fails with a message that says so", async () => {
  const { exitCode, stderr } = await (await bootForTest()).run(["ed"], { stdin: "a\r\n" });
  expect(exitCode).toBe(1);
  expect(stderr).toContain("carriage return");
});

// The shell that ed starts sends the signal to ed.
test("an interrupt abandons the command, and keeps the buffer", async () => {
  const stdin = "a\ntext\n.\n!kill -INT $PPID\np\nQ\n";
  expect((await (await bootForTest()).run(["ed", "-s"], { stdin })).stdout).toBe("\n?\ntext\n");
});

test("a hang-up saves a changed buffer in ed.hup", async () => {
  const machine = await bootForTest();
  await machine.run(["ed"], { stdin: "a\ntext\n.\n!kill -HUP $PPID\nQ\n" });
  expect((await machine.run(["cat", "ed.hup"])).stdout).toBe("text\n");
});

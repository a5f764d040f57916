import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu([
  ...String.raw`1 + 2 * 3;( 1 + 2 ) * 3;7 - 2 - 5;-7 / 2;-7 % 2;1 / 0;a + 1;+1 + 1;010 + 0;00;-0;-;-- -1;10 > 9;10 > 9a
    a = a;01 = 1;a != b;b <= a;0 | b;0 | 00;a & b;a & 0;1 | 1 / 0;0 & a + 1;héllo : h..;hello : l;hello : .*\(l.\)
    hello : \(x\)*;ab : x\|a;ab : ^a;a : \(;match abc a.;length héllo;substr héllo 2 3;substr abc 0 1;substr abc 2 99
    index héllo ol;+ length;length + length;1 +;( 1;);1 2;9223372036854775806 + 1`
    .split(/;|\n\s*/)
    .map((args) => `expr ${args}`),
  ["expr", ""],
  ["expr", "", "|", ""],
  ["expr"],
]);

test("overflow and deep nesting are reported", async () => {
  const machine = await bootForTest();
  const nested = (depth) => [...Array(depth).fill("("), "1", ...Array(depth).fill(")")];
  expect((await machine.run(["expr", ...nested(199)])).stdout).toBe("1\n");
  for (const [args, message] of [
    [["9223372036854775807", "+", "1"], "result is too large"],
    [["4294967296", "*", "-4294967296"], "result is too large"],
    [nested(200), "expression nested too deeply"],
  ]) {
    expect(await machine.run(["expr", ...args])).toMatchObject({ exitCode: 2, stderr: `expr: ${message}\n` });
  }
});

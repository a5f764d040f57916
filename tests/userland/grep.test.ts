import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

// No directory has two matching files, since GNU's grep takes them in no set order.
const setup = String.raw`printf 'one\ntwo words\nThree\n\nfour_4\nfive five\nsix\nseven\neight\nnine one' > a
printf 'bone\r\ncaf\351 one\ncafé one\n' > b; printf 'one\0one\ntwo\n' > binary; : > empty
printf 'two\nsix\n' > patterns; seq 40000 > big; (cat big; printf '\0\n7\n') > late
mkdir -p d/sub only; echo one > d/x.c; echo two > d/sub/y.h; ln -s ../a only/link`;

sameAsGnu(
  [
    ...`one a|one a missing|-s one missing a|-q one missing a|-q absent a|one d|-d skip one d a|-c one a empty d
      -ivn E a|-w one a b|-wo -e f.ve -e four a|-x -e one -e six a|-F . a|-Fi -e THREE -e É a b|-EF x a|-f patterns a
      -f empty a|-vf empty a|-f missing a|-l one a b empty|-L one a empty|-lZ one a|-HZn one a|-h one a b|-cv one a
      -m2 e a|-cm0 e a|-m1 -A2 e a|-cm2 -v one a|-nb one a|-ob ive a|-o x* a|-ov one a|-A1 -n one a a|-B2 -n -e six -e nine a
      -1 -n -e two -e eight a|-n2i THREE a|-e -1 a|-C0 one a|-A1 -v e a|-oC1 ^t a|-C x one a|-A1 --no-group-separator ^[os] a
      -A1 --group-separator=:: ^[os] a|--color=always -nHC1 five a|--color=always -vA1 e a|--color=always -c e a a
      --color=yes one a|--color=none one a|--color=tty one a|-A1 --group-separator -1 ^[os] a
      --color one a|one b|-a one b|-I one b binary|-o one b|one binary|-c one binary|-a one binary|-zn one binary
      --binary-files=text one binary|-r one d|-rh two d/|-r --include=*.h o d|-r --exclude=*.h o d|-r --exclude-dir=sub o d
      -r one only|-R one only|-r --include=x.c one|--exclude=a one a d/x.c|-r one a|--line-buffered one a|-c 7.*1 big
      -nb -C3 000$ big|-B30000 -n ^39999 big|-vn [1-8] big|-A9000 ^15000 big|^7$ late|--unknown one a`
      .split(/\||\n\s*/)
      .map((args) => `grep ${args}`),
    ["grep", "two\nsix", "a"],
    ["grep", "-c", "", "a"],
    ["grep", "-nw", "", "a"],
    ["grep"],
    { argv: "grep -H --label=typed x - a", stdin: "x\n" },
    { argv: "grep -f - a", stdin: "six\n" },
  ],
  { setup },
);

test("egrep is grep -E, and fgrep is grep -F", async () => {
  const machine = await bootForTest();
  const stdin = "a|b\na\n";
  expect((await machine.run(["egrep", "-c", "a|b"], { stdin })).stdout).toBe("2\n");
  expect((await machine.run(["fgrep", "-c", "."], { stdin })).stdout).toBe("0\n");
});

test("a binary file that matches is named, and not shown", async () => {
  expect(await (await bootForTest()).run(["grep", "a"], { stdin: "a\0" })).toMatchObject({
    exitCode: 0,
    stdout: "",
    stderr: "grep: (standard input): binary file matches\n",
  });
});

sameAsGnu(
  [
    ["sh", "-c", "{ grep -m1 two; cat; } < a"],
    ["sh", "-c", "grep one a b >> a"],
  ],
  { setup },
);

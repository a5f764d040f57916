import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`printf 'one\n\n\n\ttwo\001\n' > a; printf 'no newline' > b; mkdir d; seq 100000 > big`;
const ALL_BYTES = Buffer.from(Array.from({ length: 256 }, (_, i) => i));

sameAsGnu(
  [
    "cat a b a",
    "cat big",
    "cat -u a",
    "cat -n b a",
    "cat -bn a",
    "cat -s a a",
    "cat -sn a",
    "cat -E a b",
    "cat -T a",
    "cat -e a",
    "cat -t a",
    "cat a --number",
    "cat --squeeze a",
    "cat a missing d b",
    "cat -Z a",
    "cat -- -n",
    { argv: "cat a - b -", stdin: "typed\n" },
    { argv: "cat", stdin: ALL_BYTES },
    { argv: "cat -A", stdin: ALL_BYTES },
  ],
  { setup },
);

test("a diagnostic names the file and the cause", async () => {
  const { stderr } = await (await bootForTest()).run(["cat", "missing", "/tmp", "/root/x"]);
  expect(stderr).toBe(
    "cat: missing: No such file or directory\ncat: /tmp: Is a directory\ncat: /root/x: Permission denied\n",
  );
});

import { ALL_BYTES, commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`
  printf a > one; printf ab > two; : > empty; seq 30000 > big; base64 big > big.64
  printf 'YQ==\nYW\nI=YWJj' > joined; printf 'YWJj*Z GVm\r\n' > garbage; printf 'YWJj=AAA' > misplaced`;

sameAsGnu(
  commandLines(
    "base64",
    `- | -w0 | -w10 | -w4 one | two | big | empty | -d big.64 | -d joined | -d garbage | -di garbage | -d misplaced | -wx | missing | one two`,
  ),
  { setup, stdin: ALL_BYTES },
);

import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  [
    ...commandLines(
      "wc",
      `a | -l a | -w a | -c big | -m u | -L a u | -Lcmwl a u big | -lc a | a missing u | d a | empty
      --lines --words u`,
    ),
    { argv: "wc", stdin: "one two\nthree" },
    { argv: "wc -l", stdin: "one two\nthree" },
    { argv: "wc -w - a", stdin: "x y" },
    { argv: "wc -mwL", stdin: "é語 😀x\u00a0".repeat(40_000) },
    { argv: "wc -m", stdin: Buffer.from([0x61, 0xe9, 0x62]) },
  ],
  {
    setup: String.raw`printf 'one two\n\tthree  four\r\n\nx' > a; printf 'naïve 日本語\n' > u; seq 100000 > big; mkdir d; : > empty`,
  },
);

import { sameAsGnu } from "../support/reference";

const many = "a line\n".repeat(50_000) + "last";

sameAsGnu(
  [
    ...[
      "a",
      "-n 3 a b",
      "-3 a",
      "-3c a",
      "+18 a",
      "-n0 a",
      "-n -3 a",
      "-n +3 a b",
      "-n +0 b",
      "-n +99 a",
      "-n 99 a",
      "-c 5 a",
      "-c +5 a b",
      "big",
      "-n0 big",
      "-n 70000 big",
      "-n 200000 big",
      "-n +70000 big",
      "-c 200000 big",
      "-c 64K big",
      "-q a b",
      "-v b",
      "-zn2 nul",
      "a missing b",
      "d",
      "-n x a",
      "empty b",
      "-f missing",
    ].map((rest) => `tail ${rest}`),
    { argv: "tail -n 30000", stdin: many },
    { argv: "tail -c 100000", stdin: many },
  ],
  {
    setup: String.raw`seq 20 > a; printf 'x\n\ny' > b; seq 100000 > big; printf 'a\nb\0c\0d' > nul; mkdir d; : > empty`,
  },
);

import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`printf '\na\nb\nb\nd\n' > a; printf 'b\nc\nd\ne' > b; printf 'a\nz\nc\n' > bad; : > empty`;

sameAsGnu(
  commandLines(
    "comm",
    `a b | -1 a b | -2 a b | -3 a b | -12 a b | -123 --total a b | --output-delimiter=:: a b | a - | -z a b | a empty
      a bad | bad bad | --check-order bad bad | --nocheck-order a bad | a missing | a`,
  ),
  { setup, stdin: "b\n" },
);

import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`seq 5 > a; printf 'x\ny' > b; : > empty`;

sameAsGnu(
  [
    ...commandLines(
      "paste",
      String.raw`a b | b a empty | -d, a b a | -d,; a a a a | -d \n\t\\ a a a b | -d \0 a b | -s a b empty | -sd,: a | - - | - a - | -s - -
      -z a b | a missing | -s a missing b | -d \ a`,
    ),
    ["paste", "-d", "", "a", "b"],
  ],
  { setup, stdin: "1\n2\n3\n" },
);

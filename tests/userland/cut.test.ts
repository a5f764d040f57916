import { commandLines } from "../support/filters";
import { changedAfter, sameAsGnu } from "../support/reference";

changedAfter("cut", "9.1", ["cut -d: -f1- --complement a does"]);

sameAsGnu(
  [
    ...commandLines(
      "cut",
      `-b 2-4 a | -c -2,5- a | -c 3,1,2-4 a | -nb1 a | -f2 a | -d: -f1 a | -d: -f2,4 a | -d: -f3- a
      -d: -f9 a | -sd: -f1,2 a | -d: -f2 --complement a | -d: -f1- --complement a | -c2-3 --complement a
      -d: -f1-3 --output-delimiter=<> a | -c1-2,3-4,4-5,7 --output-delimiter=/ a | -z -c1-3 a
      -c99999999999 a | -c1 a missing a | a | -f0 a | -f3-1 a | -f- a | -fx a | -f1,,2 a | -f1 -c1 a
      -d:: -f1 a | -d: -c1 a`,
    ),
    ["cut", "-d:", "-f", "1 3", "a"],
    ["cut", "-f", "", "a"],
    ["cut", "-d", "\n", "-f", "2,3", "a"],
    { argv: ["cut", "-d", "", "-f2"], stdin: "a\0b\0c\n" },
  ],
  { setup: String.raw`printf 'a:b:c:d:e\nplain\n\n:x::\none\ttwo\nend:less' > a` },
);

import { commandLines } from "../support/filters";
import { changedAfter, sameAsGnu } from "../support/reference";

changedAfter("join", "9.1", [
  "join a b does",
  "join -a1 a b does",
  "join -a2 a b does",
  "join -a1 -a2 a b does",
  "join -i a upper does",
  "join --header -a2 b a does",
  "join a - does",
  "join -z a a does",
  "join -a1 a empty does",
]);

const setup = String.raw`
  printf '\n  a 1  x\nb 2 \nb\t3\nd 4\nf\n' > a; printf 'a A\nb B\nb BB\nc C\nf F\ng G' > b; printf 'A 1\nB 2\n' > upper
  printf 'a:k:1\nb:l:\nc:m\n' > c; printf 'a::z\nl:y\n' > d; printf 'c\nz\ne\nb\n' > bad; : > empty`;

sameAsGnu(
  [
    ...commandLines(
      "join",
      `a b | -a1 a b | -a2 a b | -a1 -a2 a b | -v1 a b | -v1 -v2 a b | -o 2.2,0,1.3 a b | -o 1.1 -o 2.9 -e none a b
      -a1 -a2 -o auto -e - a b | -i a upper | -t: c d | -t: -1 2 -2 1 -a1 c d | -t: -j2 -e X c c | --header -a2 b a | a - | -z a a
      -a1 a empty | --header empty a | a bad | bad bad | --check-order bad bad | --nocheck-order a bad
      a missing | a | -a3 a b | -o 3.1 a b | -1 0 a b | -tab a b | - -`,
    ),
    ["join", "-t", "", "c", "c"],
  ],
  { setup, stdin: "b piped\n" },
);

import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`
  seq 30 > a; seq 2500 > big; seq 100 > hundred; seq 10 39 > even; : > empty; seq 2 > xaa
  printf 'a\nbb\nccccccccccccc\nd\neeeee\nff' > long`;

sameAsGnu(
  commandLines(
    "split",
    `big | -l7 a | -7 a p. | -b10 a | -b4K big | -C10 a | -C4 long | -C9 long | -n3 even | -n l/3 even | -n l/7 long | -l9 -d a | -l1 -x a
      -l9 -a3 a | -l1 -a1 a | -l1 -d hundred | -l9 --numeric-suffixes=7 --additional-suffix=.txt --verbose a | -l1 - | empty
      -l0 a | -bx a | -l1 -b1 a | missing | a missing/x | -l1 xaa`,
  ),
  { setup, stdin: "1\n2" },
);

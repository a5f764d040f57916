import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`
  printf '\ta\tb\n  \t x \ty\n         nine   and  a        gap \n1234567 8\nab\b\tc\n1234567  \t9\n   ' > a
  printf '     more\t\n' > b`;

sameAsGnu(
  commandLines(
    "expand",
    `a b | -t4 a | -4 a | -t 2,5,11 a | -t3 -t7 a | -t 2,/5 a | -t 2,+5 a | -i a | -t1 a | -t0 a | -t 4,2 a | -tx a | missing b`,
  ),
  { setup },
);

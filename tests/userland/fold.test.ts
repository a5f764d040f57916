import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`printf 'the quick brown\tfox jumps\b\b over\rthe extraordinarily lazy dog\n\n%0200d' 7 > a`;

sameAsGnu(
  commandLines(
    "fold",
    `a | -w10 a a | -10 a | -sw10 a | -bw10 a | -bsw7 a | -w1 a | -sw3 a | -w0 a | -wx a | missing a`,
  ),
  { setup },
);

import { ALL_BYTES, commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`seq 3 > a; printf 'x:y:::z\n\nend' > b; seq 50000 > big; : > empty`;

sameAsGnu(commandLines("tac", `a | a b | -b a | -s: b | -bs: b | -s:: b | big | empty | missing a | -`), {
  setup,
  stdin: ALL_BYTES,
});

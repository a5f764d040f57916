import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

sameAsGnu([
  ...commandLines(
    "basename",
    `/usr/lib/ | a | // | a/b.c .c | .c .c | a/b -c | -a a/b c/d/ | -zs .c a.c b/b.c | a b c | -- -x
      / /`,
  ),
  ["basename", ""],
  "basename",
]);

import { sameAsGnu } from "../support/reference";

sameAsGnu([
  ...[
    "/usr/lib/",
    "a",
    "//",
    "a/b.c .c",
    ".c .c",
    "a/b -c",
    "-a a/b c/d/",
    "-zs .c a.c b/b.c",
    "a b c",
    "-- -x",
    "/ /",
  ].map((rest) => `basename ${rest}`),
  ["basename", ""],
  "basename",
]);

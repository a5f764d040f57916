import { commandLines, readsAsGnu } from "../support/files";

readsAsGnu(
  [
    ...commandLines(
      "pathchk",
      "f new/é; f/x; -p a/B_1.-; -p é; -p a:b; -p 123456789012345; -P a/-b; a/-b; --portability a/-b; -p",
    ),
    `pathchk ${"n".repeat(256)}`,
    `pathchk -p ${"n/".repeat(128)}`,
    ["pathchk", ""],
  ],
  ": > f",
);

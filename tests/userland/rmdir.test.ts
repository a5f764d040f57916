import { commandLines } from "../support/files";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  commandLines(
    "rmdir",
    `empty; a empty; f; missing; link; .; -p a/b/c; -pv a//b/c/; -p full/e; --ignore-fail-on-non-empty -p full/e; -p`,
  ),
  { setup: "mkdir -p a/b/c empty full/e; : > f; : > full/f; ln -s empty link" },
);

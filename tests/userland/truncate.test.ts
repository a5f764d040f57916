import { commandLines } from "../support/files";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  commandLines(
    "truncate",
    `-s 0 f; -s 1K f new; -s +3 f; -s -3 f; -s -99 f; -s <4 f; -s >20 f; -s /4 f; -s %4 f; -s /0 f; -cs 5 new; -r g f; -r g -s +1 f; -r g -s 1 f
    -r missing f; -s 1 d f; -s x f; -s 9999E f; -s +9223372036854775807 f; f; -s 1`,
  ),
  { setup: "echo 123456789 > f; echo 1 > g; mkdir d" },
);

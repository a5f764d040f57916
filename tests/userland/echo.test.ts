import { sameAsGnu } from "../support/reference";

sameAsGnu([
  "echo",
  "echo a b",
  "echo -n a",
  "echo a\\tb",
  "echo -e a\\tb\\0101\\x41\\\\\\q",
  "echo -e a\\cb c",
  "echo -eE a\\n",
  "echo -n -e a\\n",
  "echo -- a",
  "echo -nx a",
  "echo - a",
  "echo a -n",
]);

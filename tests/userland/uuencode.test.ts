import { ALL_BYTES, commandLines, sameAsHosts } from "../support/filters";

const setup = String.raw`printf 'ab\0\0' > a; chmod 750 a; printf %090d 1 > full; : > empty`;

sameAsHosts(
  commandLines(
    "uuencode",
    `name | -m name | a name | -m a name | full name | empty name | -m empty name | missing name | a b c`,
  ),
  { setup, stdin: ALL_BYTES },
);

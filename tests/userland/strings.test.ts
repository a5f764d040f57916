import { ALL_BYTES, commandLines, sameAsHosts } from "../support/filters";

const setup = String.raw`printf 'abc\0abcd\001tab\there\ncaf\303\251 au lait\377xy\0the end' > a`;

sameAsHosts(
  commandLines(
    "strings",
    `a | -a a a | -n2 a | -6 a | -td a | -to a | -f -tx a a | -f | -n0 a | -tq a | missing a`,
  ),
  { setup, stdin: ALL_BYTES },
);

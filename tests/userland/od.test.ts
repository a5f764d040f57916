import { ALL_BYTES, commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`printf 'Hello, world\n\0\001\177\200\377 and more' > a; head -c 100 /dev/zero > zeros; : > empty`;

sameAsGnu(
  commandLines(
    "od",
    `- | -a | -b | -c | -d | -f | -i | -l | -o | -s | -x | -tx1z a | -tx8 -tu8 -to8 | -td1 -tu4 -to4 | -tf8 | -tfF a | -tdC -tuS -txL a
      -tx1 -c a | -tx2c a | -tx4z -ta -td2z a | -to2 -tx1 -td8 a | -An -tx1 a | -Ad a | -Ax a a | zeros a | -v zeros | -j3 -N7 -c a | -j0x10 -c | -j30 -c a a
      -N0 a | -w4 -c a | -w | -w3 a | --endian=big -tx4 -td2 a | empty | -j999 a | missing a | missing | -tq a | -tx3 a | -Aq a`,
  ),
  { setup, stdin: ALL_BYTES },
);

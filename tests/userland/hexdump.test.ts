import { ALL_BYTES, commandLines, sameAsHosts } from "../support/filters";

const setup = String.raw`printf 'Hello, world\n\0\001\177\200\377 and more' > a; head -c 100 /dev/zero > zeros; : > empty`;

sameAsHosts(
  [
    ...commandLines(
      "hexdump",
      `a | -C | -C a a | -b a | -c | -d a | -o a | -x a | -xc a | -C zeros a | -Cv zeros | zeros | -C -s3 -n7 a | -s0x10 a | -n0 a | empty | missing a`,
    ),
    ...[
      '16/1 "%02x" "\\n"',
      '/1 "%02X "',
      '"%_ad: " 4/1 "%3_u " "\\n"',
      '2/4 "%11d " "\\n"',
      '1/8 "%x\\n"',
      '"%08_ax " 2/2 "%6d" "\\n" "%_Ad\\n"',
      '4/1 "%c"',
      '1/5 "[%s]\\n"',
      '1/8 "%e\\n"',
      '"%q"',
      '1/3 "%d"',
      "unquoted",
    ].map((format) => ["hexdump", "-v", "-e", format, "a"]),
    ["hexdump", "-e", '8/1 "%02x "', "-e", '" " "%_p"', "-e", '"\\n"', "a"],
  ],
  { setup, stdin: ALL_BYTES },
);

import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const setup = String.raw`
  printf 'pear 3 x\n  Apple 10 b\napple 2 c\nfig\t2 a\n\npear 3 x\nb-c 1\n\001z -1\nécole 0\nZ' > a
  printf '%s\n' 10 9 -1 -0 0 +4 .5 0.50 -.25 1e3 abc '' ' 7' 007 1.0001 -10 123456789012345678901 123456789012345678900 > n
  printf '%s\n' 1K 2k 1023 1.5M 1G -1K -5 0K 10K x > h
  printf '%s\n' feb ' JAN' December xyz ma May > m
  printf '%s\n' a-1.10.tar.gz a-1.9.tar.gz a-1.9 a-1.9~rc1 a-1.09 . .. .h .1 '' 10 9 a a.b a1 a+ 1.0a > v
  printf 'b:2:x\na:10:\nc::y\na:2:z\nnone\n' > t
  seq 1 2 9 > odd; seq 0 2 8 > even; seq 30000 > big; printf 'b\nx\0a\0c' > z`;

sameAsGnu(
  commandLines(
    "sort",
    `a | a n | -r a | -u a | -f a | -fu a | -b a | -d a | -i a | -df a | -n n | -rn n | -nu n | -ns n
      -g n | -h h | -M m | -V v | -z z | -k2 a | -k2,2n a | -k2,2nr -k1,1 a | -r -k2,2n a | -k2b,2 a
      -b -k1.2,1.3 a | -k1.2b,1.3b a | -sk3,2 a | -uk2,2 a | -t: -k2,2n t | -t: -k3 -k1,1r t
      -t: -k1.2,2.1 t | -t: -uk1,1 t | -c a | -c odd | -C a | -cu a | -cn big | -m odd even
      -mu odd odd | -m -o odd odd even | -m${" odd even".repeat(40)} | -o a a | big | -S1 big
      -S4K -sk1.3,1.3 big | -S10000b -uk1.2 -o big big | -S1 -T missing big | -S50% a | missing | -k0 a
      -k1.0 a | -k1x a | -tab a | -nM a | -c a n | -o d/x a | -Sx a`,
  ),
  { setup },
);

import { sameAsGnu } from "../support/reference";

sameAsGnu([
  "printf",
  "printf a\\n\\101\\x41\\u00e9%%",
  "printf -- -%s a",
  "printf %s,%s; a b c",
  "printf %d,%s,%f,%b.",
  "printf [%5s][%-5s][%.1s][%c] a b cd ef",
  "printf [%*d][%.*s] -4 1 2 abc",
  "printf %d, 010 0x1f -5 +3 'a 'é",
  "printf %o,%x,%#X,%u 8 255 255 -1",
  "printf %+d,%05d,%.3d 1 -2 3",
  "printf %d, 12x x 99999999999999999999 7",
  "printf %d -9223372036854775808",
  "printf %.2f,%e,%g 3.14159 1500 0.00001",
  "printf %f 1.5x",
  "printf %b, a\\tb \\0101 c\\cd e",
  "printf a\\cb",
  "printf a%z",
  "printf a%",
]);

import { commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  commandLines(
    "uniq",
    `a | -c a | -d a | -u a | -du a | -D a | -iD a | -ic a | -cd a | -f1 -c a | -s2 a | -w1 -c a
      -f1 -s1 -w1 a | -w0 a | -z a | a out | a - | -c | missing out | a d/out | -fx a | -cD a | a b c`,
  ),
  { setup: String.raw`printf '\n\na\na\nA\nb x\nc x\nc  x\nc xy\nn\0a\nn\0a\nn\0b\nz\nz' > a` },
);

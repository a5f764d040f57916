import { ALL_BYTES, commandLines } from "../support/filters";
import { sameAsGnu } from "../support/reference";

const stdin = Buffer.concat([Buffer.from("Hello,  World -- aabbcc 1223 [x]\\\n\n"), ALL_BYTES]);

sameAsGnu(
  [
    ...commandLines(
      "tr",
      String.raw`a-z A-Z | \142 \143 | [:lower:] [:upper:] | [:upper:][:lower:] [:lower:][:upper:] | abc x | -t abc x | -d a-f | -cd [:print:] | -s a-z
      -s \n | -cs [:alnum:] \n | -cs [:alpha:] [\n*] | -ds a b | -s ab xx | a-f [x*2]y[z*] | a-j x[y*]z | a-z [x*010]y | -d [:punct:][:cntrl:]
      -d [:space:] | -d \000 | -d \200-\377 | [a-z] [A-Z] | -d [=a=] | a- xy | -- -a xy | \\ / | -d \a\b\f\r\t\v | a\-c xyz | -C a x | aa xy | é xy
      z-a x | a | -d a b | a b c | [:nope:] x | a [:digit:] | [a*] x | -ds a`,
    ),
    ["tr", "a", ""],
    ["tr", "-d", ""],
  ],
  { stdin },
);

sameAsGnu([{ argv: "tr -s a", stdin: "a".repeat(300_000) }]);

import { sameAsGnu } from "../support/reference";

const setup = String.raw`printf 'one\n\n\n\ntwo\r\nthree' > a
printf '%s\n' first '\:\:\:' head '\:\:' body '' '@:' more '\:' foot > page`;

sameAsGnu(
  `a a|-ba a|-bn a|-bp^t a|-ba -l2 a|-nln -w3 -s: a|-nrz -v-2 -i2 a|page|-p -ha -ft page|-d@ page|missing a|-bx a|-nx a
    -w0 a|-bp[ a|-v9223372036854775807 a`
    .split(/\||\n\s*/)
    .map((args) => `nl ${args}`),
  { setup },
);

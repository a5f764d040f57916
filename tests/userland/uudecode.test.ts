import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { commandLines, sameAsHosts } from "../support/filters";

const setup = String.raw`
  { seq 300; printf '\0\0\377'; } > data; chmod 750 data
  { echo 'Dear reader,'; uuencode data 'a name'; echo Regards; } > old; uuencode -m data out > new; uuencode data - > piped`;

sameAsHosts(commandLines("uudecode", `old | new | old new | -o other old | -o /dev/stdout new | piped`), {
  setup,
});

test.each([
  ["CRLF", "begin 644 -\r\n#0V%T\r\n`\r\nend\r\n", { exitCode: 0, stdout: "Cat" }],
  ["base64 with CRLF", "begin-base64 644 -\r\nQ2F0\r\n====\r\n", { exitCode: 0, stdout: "Cat" }],
  ["no beginning", "Dear reader,\n", { exitCode: 1, stderr: "uudecode: -: no 'begin' line\n" }],
  ["no end", "begin 644 -\n#0V%T\n", { exitCode: 1, stderr: "uudecode: -: the text ends too soon\n" }],
  ["bad base64", "begin-base64 644 -\nQ*F0\n====\n", { exitCode: 1, stderr: "uudecode: -: invalid input\n" }],
])("text with %s is decoded, or refused with the reason", async (_, stdin, outcome) => {
  expect(await (await bootForTest()).run(["uudecode"], { stdin })).toMatchObject(outcome);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { commandLines } from "../support/filters";
import { bootForTest, hostDirectory } from "../support/machines";
import { changedAfter, gnuTest, runOnHost, sameAsGnu } from "../support/reference";

changedAfter("sort", "9.1", ["sort -V v does"]);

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

gnuTest("any keys order any lines as GNU's do", async () => {
  const machine = await bootForTest();
  const directory = hostDirectory();
  const piece = fc.constantFrom(
    ..."0019.-  :\taAbK~é",
    "jan",
    "Feb",
    "12345678901234",
    "\0",
    "long ".repeat(40),
  );
  const lines = fc.array(fc.string({ unit: piece, maxLength: 7 }), { minLength: 20, maxLength: 40 });
  const position = fc.constantFrom("1", "2", "3", "1.2", "2.1b", "2.3");
  const letters = fc.constantFrom("", "", "n", "nr", "h", "M", "V", "f", "d", "ir", "b");
  const key = fc
    .tuple(position, fc.option(position, { freq: 3 }), letters)
    .map(([from, to, how]) => `-k${from}${to ? `,${to}` : ""}${how}`);
  const options = fc.tuple(
    fc.subarray(["-r", "-s", "-u", "-t:", "-b", "-n"]),
    fc.array(key, { maxLength: 2 }),
  );
  await fc.assert(
    fc.asyncProperty(options, lines, async (words, text) => {
      const [argv, stdin] = [["sort", ...words.flat()], text.join("\n")];
      const { stdoutBytes } = await machine.run(argv, { stdin });
      expect(Buffer.from(stdoutBytes).toString("latin1")).toBe(runOnHost(argv, directory, stdin).stdout);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("-R gives a new order each time, and keeps equal lines together", async () => {
  const machine = await bootForTest();
  const numbers = Array.from({ length: 50 }, (_, i) => String(i));
  const shuffle = async () =>
    (await machine.run(["sort", "-R"], { stdin: [...numbers, ...numbers].join("\n") })).stdout;
  const first = await shuffle();
  expect(first).toMatch(/^((\d+)\n\2\n){50}$/);
  expect(new Set(first.trimEnd().split("\n"))).toEqual(new Set(numbers));
  expect(await shuffle()).not.toBe(first);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { bootWithCommands, commandLines } from "../support/files";
import { gnuTest, prepared, runOnHost, sameAsGnu } from "../support/reference";

sameAsGnu(
  commandLines(
    "chmod",
    `600 f; a+rw,g=x,o=g f; +x f d; -x run; -w f; -R go-rX d; -R a+X .; u=rwx,go= link; 644 dangling; 644 missing f; -f 644 missing
    -v 644 f run; -c 644 f run; --reference=run f; 8 f; u+z f; 644; =r f; +111 f; -R 700 dirlink; -- -r f; -w,+x f; -w shared`,
  ),
  {
    setup: `mkdir -p d/e; : > f; : > run; : > shared; : > d/e/g; chmod 755 run; chmod 666 shared
      ln -s f link; ln -s ../f d/up; ln -s d dirlink; ln -s nowhere dangling`,
  },
);

gnuTest("any run of modes does to a file and a directory what GNU's does", async () => {
  const letters = (alphabet, maxLength) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength });
  const action = fc.tuple(
    fc.constantFrom(..."+-="),
    fc.oneof(letters("rwxXst", 3), fc.constantFrom(..."ugo")),
  );
  const clause = fc
    .tuple(letters("ugoa", 2), fc.array(action, { minLength: 1, maxLength: 2 }))
    .map((parts) => parts.flat(2).join(""));
  const mode = fc.oneof(
    {
      arbitrary: fc.array(clause, { minLength: 1, maxLength: 3 }).map((clauses) => clauses.join(",")),
      weight: 4,
    },
    fc.constantFrom("755", "6711", "00644", "=755", "-6000"),
  );
  const modes = fc.sample(mode, { seed: 1, numRuns: 150 });
  const script = 'for mode; do chmod -v -- "$mode" f d; done';
  const expected = runOnHost(["sh", "-c", script, "sh", ...modes], prepared(": > f; mkdir d")).stdout;

  const { fs, output } = await bootWithCommands({ files: { f: "" } });
  await fs.mkdir("d");
  let actual = "";
  for (const text of modes) actual += await output(`chmod -v -- ${text} f d`);
  expect(actual).toBe(expected);
});

test("only the owner may change a mode", async () => {
  expect(await (await bootWithCommands()).run("chmod 777 /etc/passwd")).toMatchObject({
    exitCode: 1,
    stderr: "chmod: changing permissions of '/etc/passwd': Operation not permitted\n",
  });
});

import { lstatSync } from "node:fs";
import { expect, test } from "vitest";
import { bootWithCommands, commandLines } from "../support/files";
import { gnuTest, prepared, runInKwasi, runOnHost, sameAsGnu, withinOneDay } from "../support/reference";

const setup = `echo x > f; : > old; mkdir d; ln -s f link; ln -s nowhere dangling
  touch -d 1999-01-01 f; touch -d 1990-05-06 old; touch -a -d 1991-01-01 old`;

sameAsGnu(
  commandLines(
    "touch",
    "new f d; -c new; -h new; dangling; missing/new new; f/x; -d soon new; -t 1301010000 -d now f; -t 13010000 f; -t 1 f; -r missing new; -c",
  ),
  { setup },
);

for (const line of commandLines(
  "touch",
  `-d 2001-02-03T04:05:06.5Z f; -a -d @5 f; -m -t 200102030405.06 f; -t 7002030405 f; -t 02030405 f; -t 0102030405.60 f; -r old f; -r old -d +1day f
  -d @7 link; -h -d @7 link`,
)) {
  gnuTest(`${line} sets the times that GNU's does`, () =>
    withinOneDay(async () => {
      const [ours, theirs] = [prepared(setup), prepared(setup)];
      await runInKwasi(line.split(" "), ours);
      runOnHost(line.split(" "), theirs);
      const times = (directory) => {
        const { atimeMs, mtimeMs } = lstatSync(`${directory}/f`);
        return [atimeMs, mtimeMs, lstatSync(`${directory}/link`).mtimeMs === 7000];
      };
      expect(times(ours)).toEqual(times(theirs));
    }),
  );
}

test("whoever may write a file may touch it, but not backdate it", async () => {
  const { run } = await bootWithCommands();
  expect((await run("touch /dev/null")).exitCode).toBe(0);
  expect((await run("touch -d @0 /dev/null")).stderr).toBe(
    "touch: cannot touch '/dev/null': Operation not permitted\n",
  );
});

test("a date that a file cannot have is refused as such", async () => {
  expect((await (await bootWithCommands()).run("touch -d 9999-01-01 f")).stderr).toContain(
    "from 1678 to 2261",
  );
});

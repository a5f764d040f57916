import { expect, test } from "vitest";
import { bootForTest, readUntil } from "../support/machines";

const TABLE = `# A comment
* * * * * always
*/15 9-17 * * mon-fri office
5,10-30/10 0 * JAN,jul * list
0 0 13 * 5 either
0 0 * * 7 sunday
@monthly root first
`;

test.each([
  ["2024-03-04 09:45", "always office"],
  ["2024-03-04 09:46", "always"],
  ["2024-03-02 09:45", "always"],
  ["2024-03-04 18:00", "always"],
  ["2024-07-02 00:20", "always list"],
  ["2024-07-02 00:25", "always"],
  ["2024-06-04 00:05", "always"],
  ["2024-03-13 00:00", "always either"],
  ["2024-03-08 00:00", "always either"],
  ["2024-09-01 00:00", "always sunday first"],
])("at %s the jobs due are: %s", async (date, expected) => {
  const machine = await bootForTest({
    files: { "/tmp/clean": TABLE, "/tmp/windows": "\ufeff" + TABLE.replaceAll("\n", "\r\n") },
  });
  for (const path of ["/tmp/clean", "/tmp/windows"]) {
    expect((await machine.run(["cron", "-f", path, "-t", date])).stdout).toBe(
      expected.replaceAll(" ", "\n") + "\n",
    );
  }
});

test.each([
  ["60 * * * * x", "bad minute '60'"],
  ["* 5-2 * * * x", "bad hour '5-2'"],
  ["* * 0 * * x", "bad day of the month '0'"],
  ["* * * */0 * x", "bad month '*/0'"],
  ["* * * * echo x", "bad day of the week 'echo'"],
  ["* * * * *", "missing command"],
  ["@never x", "bad minute '@never'"],
])("the line %s is refused", async (line, message) => {
  const machine = await bootForTest({ files: { "/tmp/t": `\n${line}\n` } });
  expect(await machine.run(["cron", "-f", "/tmp/t"])).toMatchObject({
    exitCode: 1,
    stderr: `cron: /tmp/t:2: ${message}\n`,
  });
});

test("a job runs as its user, at home, with the table's variables and input", async () => {
  const table = `WORD = "a b"\n@reboot user echo $WORD 5\\% $(whoami) $PWD; cat%one%two\n`;
  const machine = await bootForTest({ user: "root", files: { "/etc/crontab": table } });
  expect(await readUntil(machine.spawn(["cron", "-n"]).stdout, "two\n")).toBe(
    "a b 5% user /home/user\none\ntwo\n",
  );
});

test("without -n, cron returns at once, and its jobs write to the log", async () => {
  const machine = await bootForTest({ files: { "/tmp/t": "@reboot echo started; echo > /tmp/done\n" } });
  const { stdout } = await machine.exec(
    "mkfifo /tmp/done; cron -f /tmp/t && cat /tmp/done /var/log/messages",
  );
  expect(stdout).toBe("\nstarted\n");
});

import { expect, test } from "vitest";
import { runScript } from "../support/shell";

test.each([
  ["", 143],
  ["-9", 137],
  ["-HUP", 129],
  ["-s usr1", 138],
  ["-sKILL", 137],
  ["--signal=SIGHUP --", 129],
])("kill %s ends a process with status %i", async (options, status) => {
  expect((await runScript(`sleep 9 & /bin/kill ${options} $!; wait $!`)).exitCode).toBe(status);
});

test("kill -l converts names, numbers and statuses", async () => {
  expect((await runScript("/bin/kill -l 9 143 INT; /bin/kill -l | head -n 1")).stdout).toBe(
    "KILL\nTERM\n2\nHUP\n",
  );
});

test("a bad operand is reported, and the rest are signalled", async () => {
  const { stdout, stderr } = await runScript("sleep 9 & /bin/kill x 9999 $!; echo $?; wait $!; echo $?");
  expect(stdout).toBe("1\n143\n");
  expect(stderr).toBe("kill: 'x': invalid process id\nkill: 9999: No such process\n");
});

test("an unknown signal is refused", async () => {
  expect(await runScript("/bin/kill -NOSUCH $$")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("usage"),
  });
});

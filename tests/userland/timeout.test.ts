import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu([
  "timeout 60 sleep 0",
  "timeout 0 sleep 0.01",
  "timeout 60 cat gone",
  "timeout 0.05 sleep infinity",
  "timeout -v --preserve-status -s INT 0.05 sleep 60",
  "timeout --foreground -s KILL 0.05 sleep 60",
  "timeout 60 gone",
  "timeout 60 /etc/passwd",
  "timeout soon sleep 0",
  "timeout -s NONE 1 sleep 0",
  "timeout 1",
]);

test.each([
  ["a busy loop is ended", "timeout 0.05 sh -c 'while :; do :; done'", 124],
  ["the command's children are ended too", "timeout 0.2 sh -c 'sleep 600; :' | cat", 0],
  ["a stopped command is ended", "timeout 0.2 sh -c 'kill -STOP $$'", 124],
  ["-k ends a command that ignores the signal", `trap '' TERM; timeout -k 0.05 0.05 sleep 600`, 137],
  [
    "a signal is passed on",
    `timeout 600 sh -c 'trap "exit 7" TERM; sleep 0.1; kill $PPID; sleep 600 & wait'`,
    7,
  ],
])("%s", async (_, script, status) => {
  const { stdout } = await (await bootForTest()).exec(`${script}; echo $?`, { timeoutMs: 10_000 });
  expect(stdout).toBe(`${status}\n`);
});

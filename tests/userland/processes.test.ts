/** The utilities that run other commands in some special way, and those that look at processes. */
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu([
  "nice -n 40 nice",
  "nice -40 nice",
  "nice -n x nice",
  "nice -n 1",
  "nice gone",
  "nohup echo a",
  "nohup gone",
  "nohup",
  "chroot gone true",
  "chroot",
  "setsid -w gone",
]);

async function output(script, options = {}) {
  return (await (await bootForTest({ cwd: "/tmp", ...options })).exec(script, { timeoutMs: 10_000 })).stdout;
}

/** Leaves a `cat` asleep, whose pid is $!, with the FIFO p open. */
const SLEEPER = "mkfifo p; cat < p & exec 9> p; sleep 0.05";

test.each([
  ["nice adds to the nice value", "nice; nice nice; nice -n 2 nice -3 nice", "0\n10\n5\n"],
  ["only root can be less nice", "nice -n -5 nice 2>&1", "nice: cannot set niceness: Permission denied\n0\n"],
  ["renice sets and adds", "renice 3 $$ >/dev/null; renice -n 4 -g $$ >/dev/null; nice", "7\n"],
  [
    "renice reports a missing process",
    "renice 3 9999 2>&1; echo $?",
    "renice: cannot set the priority of 9999: No such process\n1\n",
  ],
  ["nohup ignores a hang-up", "nohup sh -c 'kill -HUP $$; echo alive'", "alive\n"],
  ["setsid starts a session", "setsid -fw sh -c 'test $(ps -o sid= -p $$) = $$ && exit 5'; echo $?", "5\n"],
  ["flock gives the command's status", "flock f -c 'exit 3'; echo $?", "3\n"],
  ["flock -n fails on a lock that is held", "flock f flock -n -E 9 f echo no; echo $?", "9\n"],
  ["flock -w gives up", "flock -s f flock -w 0.05 f echo no; echo $?", "1\n"],
  ["shared locks do not conflict", "flock -s . flock -sn . echo both", "both\n"],
  [
    "flock waits its turn",
    "exec 8>f; flock 8; flock f echo 2 8>&- & sleep 0.05; echo 1; flock -u 8; wait",
    "1\n2\n",
  ],
  ["flock reports a closed descriptor", "flock 7 2>&1; echo $?", "flock: 7: Bad file descriptor\n65\n"],
  [
    "time formats its report",
    "env time -o t -f '%x\\t%C 9%%' sh -c 'exit 4'; echo $?; cat t",
    "4\n4\tsh -c exit 4 9%\n",
  ],
  ["ps selects by parent, and shows state", `${SLEEPER}; ps --ppid $$ -o s=,comm=; :`, "S cat\nR ps\n"],
  ["ps fails if it selects nothing", "ps -p 9999 -o pid,user=WHO; echo $?", "    PID WHO\n1\n"],
  [
    "ps selects by user",
    "ps -u root -o comm= | cat; ps -U user -C none -o user=,args= -p $$ >/dev/null; echo $?",
    "0\n",
  ],
  ["ps shows a command's arguments", "nice -n 3 ps -C ps -o ni=,args=", "  3 ps -C ps -o ni=,args=\n"],
  ["ps refuses an unknown column", "ps -o colour 2>&1", "ps: unknown column 'colour'\n"],
  [
    "only root may chroot",
    "chroot / true 2>&1",
    "chroot: cannot change root directory to '/': Operation not permitted\n",
  ],
])("%s", async (_, script, expected) => {
  // A seeded clock does not run on while the host is busy, so a short sleep lets the others go first.
  expect(await output(script, { seed: 1 })).toBe(expected);
});

test("time reports in POSIX's format", async () => {
  const [, real] = /^real (\d+\.\d\d)\nuser \d+\.\d\d\nsys \d+\.\d\d\n$/.exec(
    await output("env time -p sleep 0.1 2>&1"),
  );
  expect(Number(real)).toBeGreaterThanOrEqual(0.1);
});

test.each([
  ["ps", /^ {4}PID TTY {10}TIME CMD\n( +\d+ \? {8}00:00:0\d (sh|ps)\n){2}$/],
  [
    "ps -ef",
    /^UID +PID +PPID +C STIME TTY +TIME CMD\n[^]*user +\d+ +\d+ +\d+ \d\d:\d\d \? +00:00:0\d ps -ef\n$/,
  ],
  [
    "ps aux",
    /^USER +PID %CPU %MEM +VSZ +RSS TTY +STAT START +TIME COMMAND\n[^]* Ss [^]* R +\d\d:\d\d +0:0\d ps aux\n$/,
  ],
])("%s has the usual columns", async (command, pattern) => {
  expect(await output(`${command}; :`)).toMatch(pattern);
});

test("fstat says who has a file open, and how", async () => {
  expect(await output("echo abc > f; exec 7>>f; fstat -p $$ f; :")).toMatch(
    /^USER +CMD +PID +FD DEV +INUM MODE +SIZE OFFSET R\/W +NAME\nuser +sh +\d+ +7 +\d+ +\d+ -rw-r--r-- +4 +\d w,append \/tmp\/f\n$/,
  );
  expect(await output("fstat -u user /tmp")).toMatch(/ wd .* drwxrwxrwt .* \/tmp\n/);
});

test("chroot hides the rest of the tree, and can drop privilege", async () => {
  const script =
    "mkdir -p r/bin; cp /bin/sh /bin/id r/bin; chroot --userspec=user r sh -c 'cd /..; echo /*; id -u'";
  expect(await output(script, { user: "root" })).toBe("/bin\n1000\n");
});

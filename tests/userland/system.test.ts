/** The small utilities that describe or configure the system. */
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  [
    "getconf NAME_MAX .",
    "getconf PATH_MAX /",
    "getconf INT_MIN",
    "which gone",
    "which ./x ./plain ./d",
    "env PATH=d:.:/usr/bin which -a x",
    "env PATH=d::/usr/bin which x plain",
    "df gone",
    "df -t none",
  ],
  { setup: "mkdir d; touch x d/x plain; chmod +x x d/x" },
);

async function output(script, user = "root") {
  return (await (await bootForTest({ cwd: "/tmp", user })).exec(`exec 2>&1; ${script}`)).stdout;
}

test.each([
  [
    "getconf knows the processors and the path",
    "getconf _NPROCESSORS_ONLN; PATH=$(getconf PATH) which sh",
    "1\n/usr/bin/sh\n",
  ],
  ["getconf follows the limit on descriptors", "ulimit -n 50; getconf OPEN_MAX", "50\n"],
  ["getconf refuses an unknown name", "getconf NONE", "getconf: unrecognized variable 'NONE'\n"],
  ["clear sends ANSI's sequences", "clear; clear -x", "\x1b[H\x1b[2J\x1b[3J\x1b[H\x1b[2J"],
  [
    "a mount hides a directory until it is unmounted",
    "mkdir m; : > m/a; mount -t tmpfs none m; : > m/b; ls m; umount m; ls m",
    "b\na\n",
  ],
  [
    "mount lists a file system with its options",
    "mkdir m; mount -t devfs -o nosuid,ro m; mount -t devfs",
    /\ndevfs on \/tmp\/m type devfs \(ro,nosuid\)\n$/,
  ],
  ["proc is a name for procfs", "mkdir m; mount -t proc proc m; cat m/self/comm", "cat\n"],
  [
    "mount refuses an option that it lacks",
    "mount -t tmpfs -o size=1M /tmp",
    "mount: unsupported option 'size=1M'\n",
  ],
  ["a file system in use stays", "mkdir m; mount -t tmpfs m; cd m; umount /tmp/m; echo $?", /busy\n1\n$/],
  [
    "df names the mount that a file is on",
    "mkdir m; mount -t tmpfs m; : > m/f; df -PT m/f",
    /^Filesystem +Type +1024-blocks +Used Available Capacity Mounted on\ntmpfs +tmpfs +\d+ +\d+ +\d+ +\d+% \/tmp\/m\n$/,
  ],
  [
    "df -h uses units, and leaves out what has no size",
    "df -h",
    /^Filesystem {6}Size {2}Used Avail Use% Mounted on\ntmpfs +[\d.]+[MG] .*% \/\n$/,
  ],
  ["logger refuses an unknown priority", "logger -p user.loud x", "logger: unknown priority 'user.loud'\n"],
])("%s", async (_, script, expected) => {
  expect(await output(script)).toEqual(
    typeof expected === "string" ? expected : expect.stringMatching(expected),
  );
});

test("only root may mount", async () => {
  expect(await output("mount -t tmpfs /tmp", "user")).toBe(
    "mount: cannot mount tmpfs on '/tmp': Operation not permitted\n",
  );
});

test("anyone may log, a line to an entry", async () => {
  const script = "logger a 'b\nc'; printf '1\\n2\\n' | logger -s -t job -p cron.ERR; cat /var/log/messages";
  expect((await output(script, "user")).replace(/^\w{3} [ \d]\d \d\d:\d\d:\d\d /gm, "TIME ")).toBe(
    "job: 1\njob: 2\nTIME kwasi user.notice user: a b#012c\nTIME kwasi cron.err job: 1\nTIME kwasi cron.err job: 2\n",
  );
});

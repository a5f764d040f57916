import { expect, test } from "vitest";
import { bootForTest, readUntil, settle } from "../support/machines";

async function exec(commands, script, options) {
  const machine = await bootForTest({ commands });
  const before = machine.usage().OpenFiles;
  const result = await machine.exec(script, options);
  await settle();
  expect(machine.usage()).toMatchObject({ OpenFiles: before, Processes: 0 });
  return result;
}

test("a function runs in a pipeline, with its arguments, environment and status", async () => {
  const shout = async ({ name, args, env, cwd, stdin, stdout, stderr }) => {
    await stdout.write((await stdin.text()).toUpperCase());
    await stderr.write(`${name} ${args.join("|")} ${env.MARK} ${cwd}\n`);
    return 3;
  };
  const result = await exec(
    { shout },
    "cd /tmp; set -o pipefail; echo hi | MARK=a=b shout 'one two' 3 | tr H J",
  );
  expect(result).toMatchObject({ stdout: "JI\n", stderr: "shout one two|3 a=b /tmp\n", exitCode: 3 });
});

test("its streams are web streams, and pass each chunk on as it arrives", async () => {
  const machine = await bootForTest({
    commands: { relay: ({ stdin, stdout }) => stdin.pipeThrough(new TransformStream()).pipeTo(stdout) },
  });
  const child = machine.spawn(["relay"]);
  const writer = child.stdin.getWriter();
  for (const word of ["one", "two"]) {
    await writer.write(word);
    expect(await readUntil(child.stdout, word)).toBe(word);
  }
  await writer.close();
  expect((await child.wait()).exitCode).toBe(0);
  expect((await machine.exec("seq 200000 | relay | tail -n 1")).stdout).toBe("200000\n");
});

test("its files are the process's: its directory, its umask and its permissions", async () => {
  const save = async ({ args, fs }) => fs.writeFile(args[0], "saved");
  const { stdout, stderr } = await exec(
    { save },
    "cd /tmp; umask 077; save f; stat -c %a /tmp/f; save /etc/passwd; echo $?",
  );
  expect([stdout, stderr]).toEqual(["600\n1\n", "save: EACCES: Permission denied, open '/etc/passwd'\n"]);
});

test("an endless writer gets SIGPIPE", async () => {
  const forever = async ({ stdout }) => {
    for (;;) await stdout.write("line\n");
  };
  expect((await exec({ forever }, "{ forever; echo $? >&2; } | head -n 1")).stderr).toBe("141\n");
});

test("the write that brings SIGPIPE rejects, however long it is", async () => {
  let outcome;
  const flood = ({ stdout }) => {
    outcome = stdout.write("x".repeat(200_000)).catch(({ code }) => code);
  };
  expect((await exec({ flood }, "{ flood; echo $? >&2; } | true")).stderr).toBe("141\n");
  expect(await outcome).toBe("ECANCELED");
});

test("a time limit ends it, even while it only writes, and tells it through its signal", async () => {
  let aborted = false;
  const spin = async ({ signal, stdout }) => {
    signal.addEventListener("abort", () => (aborted = true));
    for (;;) await stdout.write("x");
  };
  expect([(await exec({ spin }, "spin > /dev/null", { timeoutMs: 300 })).limit, aborted]).toEqual([
    "timeoutMs",
    true,
  ]);
});

test("writes that it does not wait for are still made, in order, before it exits", async () => {
  const hasty = ({ stdout }) => ["a", "b".repeat(100_000), "c"].forEach((text) => stdout.write(text));
  expect((await exec({ hasty }, "hasty <&- | tr -s b")).stdout).toBe("abc");
});

test.each([
  [
    "calls fs for ever",
    async ({ fs }) => {
      for (;;) await fs.stat("/");
    },
  ],
  ["reads a file with no end", ({ fs }) => fs.readFile("/dev/zero")],
  ["waits to open a FIFO", ({ fs }) => fs.readFile("fifo")],
])("a time-out ends a command that %s", async (_, command) => {
  const machine = await bootForTest({ commands: { stuck: command } });
  await machine.exec("mkfifo fifo");
  await settle();
  const before = machine.usage();
  expect((await machine.exec("stuck", { timeoutMs: 50 })).limit).toBe("timeoutMs");
  await settle();
  expect(machine.usage()).toEqual(before);
});

test("a result that is no exit status is an error", async () => {
  const machine = await bootForTest({ commands: { wrong: () => "x" } });
  expect(await machine.exec("wrong")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("integer"),
  });
});

test("a command that throws something with no message ends with status 1", async () => {
  const odd = () => {
    throw Object.create(null);
  };
  const machine = await bootForTest({ commands: { odd } });
  expect(await machine.exec("odd")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("has no message"),
  });
});

/** Stock and bundled programs together, under the shell. */
import { describe, expect, test } from "vitest";
import { bootForTest, readUntil, settle } from "../support/machines";
import { cProgram, ENGINES } from "../support/programs";

const files = { "/usr/local/bin/tool": await cProgram("tool") };

describe.each(ENGINES)("%s", (engine) => {
  const output = async (script, options) => {
    const { stdout, stderr } = await (await bootForTest({ engine, files })).exec(script, options);
    expect(stderr).toBe("");
    return stdout;
  };

  test("they mix in a pipeline", async () => {
    expect(await output("seq 100000 | tool show - | grep 7$ | tool show - | wc -l")).toBe("10000\n");
  });

  test("an endless writer ends when its reader does", async () => {
    expect(
      await output("yes | head -n 4; yes | tool show - | head -n 1; tool flood | head -c 1 | wc -c"),
    ).toBe("y\ny\ny\ny\ny\n1\n");
  });

  test("a stock program follows cd, redirections and descriptors among its preopens", async () => {
    expect(
      await output(
        "mkdir -p a/b; echo up > a/f; cd a/b; tool show ../f show /dev/fd/3 save g 3< ../f > out; cat out g",
      ),
    ).toBe("up\nup\nsaved");
  });

  test("under explicit preopens, a script's stock programs get only those", async () => {
    const script = "echo in > /tmp/f; tool show /box/f show /box/../etc/passwd";
    expect(await output(script, { preopens: { "/box": "/tmp" } })).toBe(
      "in\n/box/../etc/passwd: Capabilities insufficient\n",
    );
  });

  test("a stock program can be stopped, continued and killed", async () => {
    const script =
      "tool spin & sleep 0.2; kill -STOP $!; grep State /proc/$!/status; kill -CONT $!; kill $!; wait $! 2> /dev/null; echo $?";
    expect(await output(script)).toBe("State:\tT (stopped)\n143\n");
  });

  test("busy loops all make progress", async () => {
    const machine = await bootForTest({ engine, files });
    const loop = (name) => `(i=0; while :; do i=$((i + 1)); [ $i = 30000 ] && echo ${name}; done) &`;
    const child = machine.spawn(["sh", "-c", `tool spin & ${loop("done")} ${loop("done")} wait`]);
    expect(await readUntil(child.stdout, "done\ndone\n")).toBe("done\ndone\n");
  });
});

test("1 GiB passes through a pipe in 8 MiB of process memory, and the kernel's does not grow", async () => {
  const machine = await bootForTest({ limits: { memoryBytes: 8 << 20 } });
  const kernelBytes = () => machine.scheduler.kernel.memory.bytes.length;
  await machine.exec("head -c 10M /dev/zero | cat | wc -c");
  const before = kernelBytes();
  expect((await machine.exec("head -c 1G /dev/zero | cat | wc -c")).stdout).toBe(`${2 ** 30}\n`);
  expect(kernelBytes()).toBe(before);
});

test("10,000 cycles of fork and exit leak nothing", async () => {
  const machine = await bootForTest({ limits: { memoryBytes: 16 << 20, processes: 4 } });
  const cycles = (count) =>
    machine.exec(`i=0; while [ $i -lt ${count} ]; do (exit 1); i=$((i + $?)); done; echo $i`);
  const state = async () => (await settle(), [machine.usage(), machine.scheduler.kernel.memory.bytes.length]);
  await cycles(2000);
  const before = await state();
  expect((await cycles(10_000)).stdout).toBe("10000\n");
  expect(await state()).toEqual(before);
});

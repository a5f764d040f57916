/** Every engine for stock programs must behave alike. */
import { describe, expect, test } from "vitest";
import { bootForTest, isPending, readAll, readUntil, settle } from "../support/machines";
import { assemble, cProgram, ENGINES, wat } from "../support/programs";

const EFAULT = 21;
const SAY_HI = "(drop (call $fd_write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 16)))";
const HI_DATA = String.raw`(data (i32.const 0) "\08\00\00\00\03\00\00\00hi\n")`;

test.runIf(process.env.EXPECT_JSPI)("this Node has JSPI", () => expect(ENGINES).toContain("jspi"));

describe.each(ENGINES)("%s", (engine) => {
  async function start(program) {
    const machine = await bootForTest({ engine, limits: { memoryBytes: 2 ** 32 } });
    await machine.install("tool", await cProgram("tool"));
    if (program) await machine.install("program", program);
    return machine;
  }

  /** Runs `program`, and checks that the machine is as it was, and still works. */
  async function runAlone(program, options = {}) {
    const machine = await start(program);
    const before = machine.usage();
    const result = await machine.run(["program"], options);
    expect((await machine.run(["tool", "say", "next"])).stdout).toBe("next\n");
    await settle();
    expect(machine.usage()).toEqual(before);
    return result;
  }

  test("a program's output and exit status come back", async () => {
    const result = await (await start()).run(["tool", "say", "out", "warn", "err", "exit", "7"]);
    expect(result).toMatchObject({
      stdout: "out\n",
      stderr: "err\n",
      exitCode: 7,
      signal: null,
      limit: null,
    });
  });

  test("a program waits for input that arrives late, while others run", async () => {
    const machine = await start();
    const child = machine.spawn(["tool", "say", "ready", "show", "-"]);
    await readUntil(child.stdout, "ready\n");
    expect((await machine.run(["tool", "nap", "20", "say", "other"])).stdout).toBe("other\n");
    expect(await isPending(child.wait())).toBe(true);
    const writer = child.stdin.getWriter();
    await writer.write("late");
    await writer.close();
    expect([await readAll(child.stdout), (await child.wait()).exitCode]).toEqual(["late", 0]);
  });

  test("for(;;); stops at its time limit, and the machine runs the next command", async () => {
    const machine = await start();
    expect(await machine.run(["tool", "spin"], { timeoutMs: 300 })).toMatchObject({
      exitCode: 124,
      limit: "timeoutMs",
      signal: "SIGKILL",
    });
    expect((await machine.run(["tool", "say", "next"])).stdout).toBe("next\n");
  });

  test.each([
    ["its own alarm", "(drop (call $alarm (i64.const 1000000) (i32.const 48)))"],
    ["the host's signal", ""],
  ])("a program that spins with the machine to itself runs its handler for %s", async (_, arrange) => {
    const [SIGALRM, CATCH] = [14, 2];
    const machine = await start(
      wat(
        `(i32.store (i32.const 32) (i32.const ${CATCH}))
         (drop (call $sigaction (i32.const ${SIGALRM}) (i32.const 32) (i32.const 0))) ${SAY_HI} ${arrange} (loop (br 0))`,
        `${HI_DATA} (func (export "kwasi_interrupt") (call $proc_exit (i32.const 7)))`,
      ),
    );
    const child = machine.spawn(["program"], { timeoutMs: 30_000 });
    await readUntil(child.stdout, "hi");
    if (!arrange) child.kill("SIGALRM");
    expect(await child.wait()).toMatchObject({ exitCode: 7, limit: null });
  });

  test("a spinning program shares the machine, and the event loop", async () => {
    const machine = await start();
    const spinner = machine.spawn(["tool", "say", "spinning", "spin"]);
    await readUntil(spinner.stdout, "spinning");
    expect((await machine.run(["tool", "nap", "10", "say", "ran"])).stdout).toBe("ran\n");
    spinner.kill("SIGINT");
    expect(await spinner.wait()).toMatchObject({ exitCode: 130, signal: "SIGINT" });
  });

  test.each([
    ["tail calls", wat("(call $again)", "(func $again (return_call $again))")],
    [
      "recursion with no loop",
      wat(
        "(call $tree (i32.const 90))",
        "(func $tree (param i32) (if (local.get 0) (then (call $tree (i32.sub (local.get 0) (i32.const 1))) (call $tree (i32.sub (local.get 0) (i32.const 1))))))",
      ),
    ],
    [
      "large bulk operations",
      wat(
        "(drop (memory.grow (i32.const 1023))) (loop (memory.fill (i32.const 0) (i32.const 1) (i32.const 0x4000000)) (br 0))",
      ),
    ],
    [
      "slow system calls",
      wat(
        "(drop (memory.grow (i32.const 63))) (loop (drop (call $random_get (i32.const 0) (i32.const 0x400000))) (br 0))",
      ),
    ],
    ["a handler for every exception", wat("(loop $outer (try (do (loop (br 0))) (catch_all)) (br $outer))")],
    ["its start function", wat("", "(func $init (loop (br 0))) (start $init)")],
  ])("a program that spins in %s is stopped", async (_, program) => {
    expect((await runAlone(program, { timeoutMs: 300 })).limit).toBe("timeoutMs");
  });

  test("a program cannot catch its own exit", async () => {
    const result = await runAlone(
      wat(`(try (do (call $proc_exit (i32.const 5))) (catch_all)) ${SAY_HI}`, HI_DATA),
    );
    expect(result).toMatchObject({ exitCode: 5, stdout: "" });
  });

  test("a start function runs first, and may make calls", async () => {
    const program = wat(
      "(call $proc_exit (global.get $g))",
      `${HI_DATA} (global $g (mut i32) (i32.const 0)) (func $init ${SAY_HI} (drop (call $sched_yield)) (global.set $g (i32.const 9))) (start $init)`,
    );
    expect(await runAlone(program)).toMatchObject({ exitCode: 9, stdout: "hi\n" });
  });

  test.each([
    ["unreachable", wat("unreachable"), "SIGABRT", 134],
    ["out of bounds", wat("(drop (i32.load (i32.const -4)))"), "SIGSEGV", 139],
    ["by zero", wat("(drop (i32.div_u (i32.const 1) (i32.load (i32.const 0))))"), "SIGFPE", 136],
    ["stack overflow", wat("(call $down)", "(func $down (call $down))"), "SIGSEGV", 139],
    ["uncaught WebAssembly exception", wat("(throw $oops)", "(tag $oops)"), "SIGABRT", 134],
    [
      "unreachable",
      wat("(drop (memory.atomic.wait32 (i32.const 0) (i32.const 0) (i64.const -1)))"),
      "SIGABRT",
      134,
    ],
  ])(
    "a trap (%s) kills that process alone, with one line that names it",
    async (cause, program, signal, exitCode) => {
      const result = await runAlone(program);
      expect(result).toMatchObject({ signal, exitCode });
      expect(result.stderr).toMatch(new RegExp(`^kwasi: program: .*${cause}.*\n$`));
    },
  );

  test("a stack that overflows among system calls leaves the kernel sound", async () => {
    const call = (name) => `(drop (call $${name} (i32.const 3) (i32.const 0) (i32.const 1)))`;
    const program = wat(
      "(call $down)",
      `(data (i32.const 0) "d") (func $down ${call("path_create_directory")} ${call("path_remove_directory")} (call $down))`,
    );
    const machine = await start(program);
    const before = machine.usage();
    expect((await machine.run(["program"])).signal).toBe("SIGSEGV");
    await machine.fs.rm("d", { recursive: true, force: true });
    await settle();
    expect(machine.usage()).toEqual(before);
  });

  test.each([
    ["a program", ""],
    ["one that could fork", "(func (drop (call $fork (i32.const 0))))"],
  ])("%s that returns without calling exit has its shared mapping written back", async (_, declarations) => {
    const program = wat(
      `(drop (call $mmap (i32.const 64) (i32.const 4) (i32.const 3) (i32.const 1) (i32.const 0) (i64.const 0)))
       (i32.store8 (i32.const 64) (i32.const 110))`,
      declarations,
    );
    const machine = await start(program);
    expect((await machine.exec("echo text > f; program <> f; cat f")).stdout).toBe("next\n");
  });

  test("a bad pointer is EFAULT", async () => {
    const program = wat(
      "(call $proc_exit (call $fd_write (i32.const 1) (i32.const 65532) (i32.const 1) (i32.const 0)))",
    );
    expect((await runAlone(program)).exitCode).toBe(EFAULT);
  });

  test("a program with no memory runs, and every pointer of its is bad", async () => {
    const program = assemble(`(module
      (import "wasi_snapshot_preview1" "random_get" (func $random (param i32 i32) (result i32)))
      (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
      (func (export "_start") (call $exit (call $random (i32.const 0) (i32.const 1)))))`);
    expect((await runAlone(program)).exitCode).toBe(EFAULT);
  });

  test("memory that has just grown can be used, even above 2 GiB", async () => {
    const high = "(i32.const 0x80000010)";
    const program = wat(
      `${SAY_HI} (drop (memory.grow (i32.const 32769)))
       (memory.copy (i32.const 0x80000020) (i32.const 8) (i32.const 3))
       (i64.store ${high} (i64.const 0x0000000380000020))
       (call $proc_exit (call $fd_write (i32.const 1) ${high} (i32.const 1) (i32.const 0x80000000)))`,
      HI_DATA,
    );
    expect(await runAlone(program)).toMatchObject({ exitCode: 0, stdout: "hi\nhi\n" });
  });

  test("a program that is not preempted still runs, and still sleeps", async () => {
    const result = await (
      await start()
    ).run(["tool", "nap", "5", "show", "-"], { preempt: false, stdin: "in" });
    expect(result.stdout).toBe("in");
  });

  test("many programs run at once", async () => {
    const machine = await start();
    const inputs = Array.from({ length: 12 }, (_, i) => `${i}`.repeat(100_000));
    const results = await Promise.all(inputs.map((stdin) => machine.run(["tool", "show", "-"], { stdin })));
    expect(results.map(({ stdout }) => stdout)).toEqual(inputs);
  });

  test("closing the machine ends programs that spin, sleep or are still loading", async () => {
    const machine = await start(wat(""));
    const children = [
      machine.spawn(["tool", "say", "go", "spin"]),
      machine.spawn(["tool", "say", "go", "nap", "1000000"]),
    ];
    for (const child of children) await readUntil(child.stdout, "go");
    children.push(machine.spawn(["program"]));
    await machine.close();
    expect((await Promise.all(children.map((child) => child.wait()))).map(({ signal }) => signal)).toEqual(
      Array(3).fill("SIGKILL"),
    );
  });

  test("a stock program can exec a bundled one", async () => {
    const program = wat(
      "(drop (call $execve (i32.const 0) (i32.const 8) (i32.const 5) (i32.const 4) (i32.const 0) (i32.const 0))) unreachable",
      String.raw`(data (i32.const 0) "/bin/cat\00")`,
    );
    expect(await runAlone(program, { stdin: "through cat" })).toMatchObject({
      exitCode: 0,
      stdout: "through cat",
    });
  });
});

test("the worker engine stops even a program that is not preempted", async () => {
  const machine = await bootForTest({ engine: "worker", files: { spin: wat("(loop (br 0))") } });
  expect((await machine.run(["./spin"], { preempt: false, timeoutMs: 300 })).limit).toBe("timeoutMs");
  expect((await machine.run(["ls"])).stdout).toBe("spin\n");
});

describe("asyncify", () => {
  test("a bundled program waits for input, and passes on each chunk as it arrives", async () => {
    const child = (await bootForTest()).spawn(["cat"]);
    const writer = child.stdin.getWriter();
    for (const word of ["one", "two"]) {
      await writer.write(word);
      expect(await readUntil(child.stdout, word)).toBe(word);
    }
    await writer.close();
    expect((await child.wait()).exitCode).toBe(0);
  });

  test("a bundled program that never ends is stopped", async () => {
    const machine = await bootForTest();
    expect((await machine.run(["cat", "-s", "/dev/zero"], { timeoutMs: 100 })).limit).toBe("timeoutMs");
  });

  test("a pooled instance shows nothing of its last process", async () => {
    const secret = Buffer.from("a-secret-from-the-last-process");
    const machine = await bootForTest();
    const { kernel } = machine.scheduler;
    const { enter } = kernel;
    const views = new Set();
    kernel.enter = (pid, view, inProgram) => {
      if (inProgram) views.add(view);
      return enter.call(kernel, pid, view, inProgram);
    };
    const child = machine.spawn(["cat"]);
    await child.stdin.getWriter().write(secret);
    await readUntil(child.stdout, String(secret));
    const [view] = views;
    expect(Buffer.from(view.bytes).includes(secret)).toBe(true);
    child.kill();
    await machine.run(["cat"]);
    expect([...views]).toEqual([view]);
    expect(Buffer.from(view.bytes).includes(secret)).toBe(false);
  });
});

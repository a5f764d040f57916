import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { bootForTest, hostDirectory, settle } from "../support/machines";
import { errnoOf, Pointer, TestProcess } from "../support/process";
import { cProgram, ENGINES } from "../support/programs";
import { outline, record, subtree, texts, traceOf } from "../support/trace";

const tool = await cProgram("tool");

/** The events of the calls that `action` makes in a process of its own. */
async function callsOf(action, options = { layers: ["syscall"] }) {
  const machine = await bootForTest({ files: { "/tmp/d/a": "", "/tmp/d/naïve": "" } });
  const p = new TestProcess(machine);
  const events = record(machine, { host: true, pids: [p.pid], ...options });
  action(p, machine);
  await settle();
  return events;
}

describe("what is shown", () => {
  test("a read nests the layers from the system call to the vnode", async () => {
    const layers = ["syscall", "file", "vnode", "lock"];
    const read = subtree(await traceOf("cat notes", { layers }), /^read.*hello/);
    expect(outline(read)).toEqual([
      "read",
      " dofileread",
      "  vn_read",
      "   lock",
      "   read",
      "    update",
      "   unlock",
    ]);
    expect(read[0]).toMatchObject({
      command: "cat",
      args: { fd: "3", buffer: '"hello\\n"' },
      result: "6",
      error: null,
    });
    expect(read[4]).toMatchObject({
      layer: "vnode",
      fileSystem: "tmpfs",
      syscall: "read",
      result: "6 bytes",
    });
  });

  test.each(ENGINES)("a stock program's calls are decoded on the %s engine", async (engine) => {
    const files = { "/usr/local/bin/tool": tool, notes: "hello\n" };
    const events = await traceOf("tool show notes exit 3", { layers: ["syscall"] }, { engine, files });
    expect(texts(events)).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^path_open\(fd=\d, lookup=LOOKUP_SYMLINK_FOLLOW, path="notes", .*\) = \d$/),
        expect.stringMatching(/^fd_read\(fd=\d, count=\d, iovecs=\["hello\\n"\]\) = 6$/),
        "proc_exit(code=3)",
      ]),
    );
  });

  test("flags, modes, errors and stored results have names", async () => {
    const events = await callsOf((p) => {
      const fd = p.number("openat", F.AT_FDCWD, "/tmp/f", F.O_RDWR | F.O_CREAT | 0x100000, 0o640);
      p.number("lseek", fd, 0n, F.SEEK_END);
      p.call("fstat", fd, new Pointer(88));
      p.call("pipe2", new Pointer(8), F.O_CLOEXEC);
      errnoOf(() => p.call("unlinkat", F.AT_FDCWD, "/tmp/d", F.AT_REMOVEDIR));
      errnoOf(() => p.call("kill", 999, 15));
    });
    expect(texts(events)).toEqual([
      'openat(dirfd=AT_FDCWD, path="/tmp/f", flags=O_RDWR|O_CREAT|0x100000, mode=0640) = 0',
      "lseek(fd=0, offset=0, whence=SEEK_END) = 0",
      "fstat(fd=0, stat={mode=0100640, size=0}) = 0",
      "pipe2(flags=O_CLOEXEC, fds=[1, 2]) = 0",
      'unlinkat(dirfd=AT_FDCWD, path="/tmp/d", flags=AT_REMOVEDIR) = ENOTEMPTY',
      "kill(pid=999, signal=SIGTERM) = ESRCH",
    ]);
    expect(events.map(({ error }) => error)).toEqual([null, null, null, null, "ENOTEMPTY", "ESRCH"]);
  });

  test("data is escaped and cut short, and a bad pointer is shown as one", async () => {
    const events = await callsOf((p) => {
      const fd = p.number("openat", F.AT_FDCWD, "/dev/null", F.O_WRONLY, 0);
      p.number("write", fd, Buffer.from([0x22, 0x5c, 0x1b, 0x00, 0xff, 0x09]));
      p.number("write", fd, "x".repeat(100));
      errnoOf(() => p.number("write", fd, 0x7fff0000, 10));
    });
    expect(texts(events).slice(1)).toEqual([
      String.raw`write(fd=0, buffer="\"\\\033\000\377\t") = 6`,
      `write(fd=0, buffer="${"x".repeat(32)}"...) = 100`,
      "write(fd=0, buffer=0x7fff0000) = EFAULT",
    ]);
  });

  test("a read of an empty pipe sleeps, is woken by the write, and is made again", async () => {
    const events = await traceOf("(sleep 1; echo hi) | cat", { layers: ["syscall", "sleep", "switch"] });
    const { pid } = events.findLast(({ command }) => command === "cat");
    const start = events.findIndex((event) => event.pid === pid && event.result === "sleeps");
    const story = events.slice(start).filter((event) => event.pid === pid || event.name === "write");
    expect(outline(story).slice(0, 6)).toEqual(["read", " sleep", "write", " wakeup", "switch", "read"]);
    expect([story[1].args.on, story[3].args.by, story[5].result]).toEqual(["piperd", "piperd", "3"]);
    expect(texts(events)).toContain("sleep(on=timer)");
  });

  test("a signal is shown being sent, killing, and being waited for", async () => {
    const events = await traceOf("yes | head -n 1");
    const signals = events.filter(({ layer, command }) => layer === "signal" && command === "yes");
    expect(texts(signals)).toEqual([
      `psignal(pid=${signals[0].pid}, signal=SIGPIPE)`,
      "killed(signal=SIGPIPE)",
    ]);
    expect(events.some(({ name, args }) => name === "waitpid" && args.status === "killed by SIGPIPE")).toBe(
      true,
    );
  });

  test("events survive being posted", async () => {
    const events = await traceOf("ls");
    expect(structuredClone(events)).toEqual(events);
  });
});

describe("directory buffers", () => {
  const READERS = {
    getdents: (p, fd, buffer) => p.number("getdents", fd, buffer),
    getdirentries: (p, fd, buffer) => p.number("getdirentries", fd, buffer, new Pointer(8)),
    dirread: (p, fd, buffer) => p.number("dirread", fd, buffer),
    fd_readdir: (p, fd, buffer) => p.number("fd_readdir", fd, buffer, 0n),
    getdirentry: (p, fd, buffer) => p.number("getdirentry", fd, buffer),
  };

  async function dissect(name, size) {
    const buffer = Buffer.alloc(size);
    let used;
    const events = await callsOf((p) => {
      used = READERS[name](p, p.number("openat", F.AT_FDCWD, "/tmp/d", F.O_RDONLY, 0), buffer);
    });
    const { bytes, fields } = events.at(-1).dirents;
    expect(Buffer.from(bytes)).toEqual(buffer.subarray(0, used));
    expect(fields.map(({ offset }) => offset)).toEqual([
      0,
      ...fields.slice(0, -1).map((f) => f.offset + f.length),
    ]);
    expect(fields.at(-1).offset + fields.at(-1).length).toBe(used);
    return fields;
  }
  const valuesOf = (fields, wanted) => fields.filter(({ name }) => name === wanted).map(({ value }) => value);

  test.each(Object.keys(READERS))("the fields of %s cover its bytes", async (name) => {
    const names = name === "getdirentry" ? ["."] : [".", "..", "a", "naïve"];
    expect(valuesOf(await dissect(name, 1024), "d_name")).toEqual(names);
  });

  test("a dirent's fields are where the structure has them", async () => {
    const fields = await dissect("getdents", 1024);
    const last = fields.filter(({ record }) => record === 3);
    expect(last.map(({ name, length }) => `${name} ${length}`)).toEqual([
      "d_fileno 8",
      "d_off 8",
      "d_reclen 2",
      "d_namlen 2",
      "d_type 1",
      "d_name 7",
      "padding 4",
    ]);
    expect(valuesOf(fields, "d_type")).toEqual(["DT_DIR", "DT_DIR", "DT_REG", "DT_REG"]);
  });

  test("the record that fd_readdir cuts is shown as cut", async () => {
    expect((await dissect("fd_readdir", 30)).at(-1)).toMatchObject({
      record: 1,
      name: "d_next",
      value: "(cut short)",
    });
  });
});

describe("filters", () => {
  test("by layer, with the depth counting only what is shown", async () => {
    const events = await traceOf("cat notes", { layers: ["syscall", "vnode"] });
    expect(outline(subtree(events, /^read.*hello/))).toEqual(["read", " read", "  update"]);
  });

  test("by system call, with what happens inside it", async () => {
    const events = await traceOf("cat notes", { syscalls: ["write"] });
    expect(outline(events)).toEqual(["write", " dofilewrite", "  pipe_write"]);
  });

  test("by process", async () => {
    const events = await traceOf("(sleep 1; echo hi) | cat", { pids: [4] });
    expect(new Set(events.map(({ pid }) => pid))).toEqual(new Set([4]));
    expect(events.find(({ name }) => name === "wakeup").depth).toBe(0);
  });

  test("the host's own calls are shown only when asked for", async () => {
    const machine = await bootForTest();
    const [plain, all] = [record(machine), record(machine, { host: true })];
    await machine.fs.mkdir("d");
    expect(plain).toEqual([]);
    expect(all).toContainEqual(expect.objectContaining({ layer: "vnode", name: "mkdir", command: "(host)" }));
  });

  test.each([
    [{ layers: ["vnodes"] }, 'unknown trace layer "vnodes"'],
    [{ layers: "vnode" }, "layers must be an array"],
    [{ syscalls: ["raed"] }, 'unknown system call "raed"'],
    [{ pids: ["2"] }, "must be an integer"],
    [{ bufferSize: 0 }, "bufferSize must be"],
    [{ pid: 2 }, 'unknown trace option "pid"'],
  ])("%j is refused", async (options, message) => {
    const machine = await bootForTest();
    expect(() => record(machine, options)).toThrow(message);
  });
});

describe("delivery", () => {
  test("a slow listener is told how many events it has lost", async () => {
    const machine = await bootForTest({ seed: 1 });
    const all = record(machine);
    const seen = [];
    let release;
    const stalled = new Promise((resolve) => (release = resolve));
    const trace = machine.trace((event) => (seen.push(event), stalled), { bufferSize: 10 });
    await machine.exec("ls /");
    release();
    await settle();
    const markers = seen.filter(({ layer }) => layer === "dropped");
    expect(seen.length - markers.length).toBeLessThanOrEqual(11);
    expect(markers.reduce((sum, { args }) => sum + Number(args.count), 0)).toBe(trace.dropped);
    expect(seen.length - markers.length + trace.dropped).toBe(all.length);
  });

  test("the events of one enormous call are bounded, and the rest counted", async () => {
    const files = Object.fromEntries(Array.from({ length: 6000 }, (_, i) => [`/tmp/d/${i}`, ""]));
    const machine = await bootForTest({ files });
    const p = new TestProcess(machine);
    const fd = p.number("openat", F.AT_FDCWD, "/tmp/d", F.O_RDONLY, 0);
    const events = record(machine, { host: true, layers: ["syscall", "namei", "vnode", "lock"] });
    p.number("dirread", fd, Buffer.alloc(1 << 20));
    p.call("close", fd);
    await settle();
    const marker = events.findIndex(({ layer }) => layer === "dropped");
    expect([marker, events[0].name, events[marker + 1].text]).toEqual([
      16384,
      "dirread",
      `close(fd=${fd}) = 0`,
    ]);
    expect(Number(events[marker].args.count)).toBeGreaterThan(6000);
  });

  test("a listener may use the machine, and nothing comes after stop", async () => {
    const machine = await bootForTest();
    const commands = new Set();
    const trace = machine.trace(() =>
      machine.inspect().processes.forEach(({ command }) => commands.add(command)),
    );
    await machine.exec("sleep 0.05");
    trace.stop();
    await machine.exec("cat /dev/null | sleep 0.01; wc");
    expect([...commands]).toContain("sleep");
    commands.clear();
    await machine.exec("sleep 0.01");
    expect([...commands]).toEqual([]);
  });

  test("a listener may stop its own trace", async () => {
    const machine = await bootForTest();
    const p = new TestProcess(machine);
    let count = 0;
    const trace = machine.trace(() => (count++, trace.stop()), { host: true, layers: ["syscall"] });
    for (let i = 0; i < 20_000; i++) p.number("umask", 0);
    await settle();
    p.number("umask", 0);
    await settle();
    expect(count).toBe(20_000);
  });

  test("a clone is not traced", async () => {
    const machine = await bootForTest();
    const events = record(machine);
    await using twin = await machine.clone();
    expect((await twin.exec("echo hi")).stdout).toBe("hi\n");
    expect(events).toEqual([]);
  });
});

describe("as an oracle", () => {
  const operations = (events) => events.filter(({ layer }) => layer === "vnode");

  test("the name cache spares a second lookup, also of a name that is absent", async () => {
    const lookups = await traceOf("test -e absent; test -e absent; test -e absent");
    expect(
      operations(lookups).filter(({ name, args }) => name === "lookup" && args.name === '"absent"'),
    ).toHaveLength(1);
  });

  test("an unlinked file is reclaimed by its last close, and no sooner", async () => {
    const events = await traceOf(
      "exec 3<notes 4<notes; rm notes; exec 3<&-; echo between; exec 4<&-; echo after",
    );
    const steps = events.filter(
      ({ name, syscall }) => name === "reclaim" || (name === "write" && syscall === "write"),
    );
    expect(steps.map(({ name, args }) => args.buffer ?? name)).toEqual([
      '"between\\n"',
      "reclaim",
      '"after\\n"',
    ]);
  });

  test("every lock is released within its system call", async () => {
    const events = await traceOf("mkdir d; mv notes d; ln d/notes n; rm -r d", {
      layers: ["syscall", "lock"],
    });
    const held = new Set();
    for (const { name, layer, vnode } of events) {
      if (layer === "syscall") expect([...held]).toEqual([]);
      if (name === "lock") held.add(vnode);
      if (name === "unlock") expect(held.delete(vnode)).toBe(true);
    }
    expect(events.filter(({ name }) => name === "lock").length).toBeGreaterThan(20);
  });

  test("a cow mount never asks the host's file system to change anything", async () => {
    const mounts = { "/w": { type: "host", path: hostDirectory({ a: "1", b: "2" }), mode: "cow" } };
    const events = operations(
      await traceOf("cd /w; echo more >> a; chmod 600 a; rm b; mkdir c", {}, { mounts }),
    );
    const on = (type) => [
      ...new Set(events.filter(({ fileSystem }) => fileSystem === type).map(({ name }) => name)),
    ];
    expect(on("hostfs")).toContain("read");
    expect(
      on("hostfs").filter((name) => /write|create|mkdir|remove|setattr|truncate|rename/.test(name)),
    ).toEqual([]);
    expect(on("tmpfs")).toContain("whiteout");
  });
});

test("a listener that throws is reported once, and is still given the later events", async () => {
  const report = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => report.mockRestore());
  const machine = await bootForTest();
  const [names, failure] = [[], new Error("broken")];
  const trace = machine.trace((event) => {
    names.push(event.name);
    throw failure;
  });
  await machine.exec("echo hi");
  trace.stop();
  expect(names).toContain("proc_exit");
  expect(report.mock.calls).toEqual([[expect.stringContaining("a trace listener has thrown"), failure]]);
});

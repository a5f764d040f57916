/** Packs that arrive late, or not at all, as they may in a browser. */
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { Machine } from "#dist/host/api/machine.js";
import { readPack } from "#dist/host/node/packs.js";
import { nodePlatform } from "#dist/host/node/platform.js";
import { isPending, settle } from "../support/machines";

/** A host that has loaded no pack yet. Each but the base comes when `arrival(name)` resolves. */
function newHost(arrival = async () => {}, overrides = {}) {
  const asked = [];
  const platform = {
    ...nodePlatform,
    readPack(name) {
      asked.push(name);
      return name === "base" ? readPack(name) : arrival(name).then(() => readPack(name));
    },
    ...overrides,
  };
  async function boot(options = {}) {
    const machine = await Machine.boot(platform, options);
    onTestFinished(() => machine.close());
    return machine;
  }
  return { asked, boot };
}

/** A host on which the text pack waits for `finish`. `begun` resolves when it has been asked for. */
function slowHost() {
  let begin, finish;
  const begun = new Promise((resolve) => (begin = resolve));
  const finished = new Promise((resolve) => (finish = resolve));
  return { ...newHost(async (name) => name === "text" && (begin(), finished)), begun, finish };
}

test("a pack is read when one of its programs first runs, and once for all machines", async () => {
  const { asked, boot } = newHost();
  const [machine, other] = [await boot(), await boot()];
  expect(await machine.fs.readdir("/bin")).toEqual(expect.arrayContaining(["sh", "awk", "tar", "ps"]));
  expect(asked).toEqual([]);
  await machine.exec("echo hi | sort; cp /bin/awk .; ls -l /bin");
  expect(asked).toEqual(["base"]);
  const results = await Promise.all([machine, other].map((each) => each.exec("echo a | sed s/a/b/ | awk 1")));
  expect(results.map(({ stdout }) => stdout)).toEqual(["b\n", "b\n"]);
  expect(asked).toEqual(["base", "text"]);
});

test.each([undefined, 1])(
  "a failed download gives status 126, and the next exec tries again (seed %s)",
  async (seed) => {
    let failures = 1;
    const { boot } = newHost(async () => {
      if (failures-- > 0) throw new Error("offline");
    });
    const machine = await boot({ seed });
    expect(await machine.exec("seq 1; echo $?; seq 1; echo $?")).toMatchObject({
      stdout: "126\n1\n0\n",
      stderr: "kwasi: seq: cannot load the text pack: offline\n",
    });
  },
);

test("a pack that is damaged is refused by name", async () => {
  const machine = await newHost(undefined, { readPack: () => new Uint8Array(9) }).boot();
  const { exitCode, stderr } = await machine.run(["tar"]);
  expect([exitCode, stderr]).toEqual([
    126,
    expect.stringMatching(/^kwasi: tar: cannot load the archive pack: ./),
  ]);
});

test("other processes go on during a download", async () => {
  const { boot, begun, finish } = slowHost();
  const machine = await boot();
  const waiting = machine.exec("seq 2");
  await begun;
  expect((await machine.exec("echo hi | sort")).stdout).toBe("hi\n");
  expect(await isPending(waiting)).toBe(true);
  finish();
  expect((await waiting).stdout).toBe("1\n2\n");
});

test.each([undefined, 1])("a time limit and close() do not wait for a download (seed %s)", async (seed) => {
  const { boot, finish } = slowHost();
  const machine = await boot({ seed });
  expect((await machine.exec("seq 2", { timeoutMs: 100 })).limit).toBe("timeoutMs");
  expect((await machine.exec("echo alive")).stdout).toBe("alive\n");

  const cutOff = machine.run(["seq", "2"]);
  await settle();
  await machine.close();
  expect((await cutOff).signal).toBe("SIGKILL");
  finish();
  expect((await (await boot({ seed })).exec("seq 1")).stdout).toBe("1\n");
});

test.each([undefined, 1])("clone() waits for a download, however long (seed %s)", async (seed) => {
  const { boot, begun, finish } = slowHost();
  const machine = await boot({ seed });
  await machine.exec("mkfifo in out");
  void machine.exec('awk \'BEGIN { getline line < "in"; print line line > "out" }\'');
  await begun;
  const cloning = machine.clone();
  for (let i = 0; i < 100; i++) await settle();
  expect(await isPending(cloning)).toBe(true);
  finish();
  const clone = await cloning;
  onTestFinished(() => clone.close());
  expect((await clone.exec("echo a > in; cat out")).stdout).toBe("aa\n");
});

const RACY = `
  for job in a b c; do (for i in 1 2 3; do echo $job$i; done) & done
  seq 3 | awk '{ print $1 }' & echo x | gzip | gunzip & ps -o pid,vsz,stat,args &
  wait; date +%N; od -An -N4 -tx1 /dev/urandom; sh -c 'echo $$'`;

test.each([1, 2, 3])("seed %d runs alike whether packs are at hand, or come soon, or late", async (seed) => {
  async function history({ boot }) {
    const machine = await boot({ seed });
    const events = [];
    machine.trace((event) => events.push(JSON.stringify(event)));
    const { stdout, stderr } = await machine.exec(RACY);
    expect([stderr, events.length > 100]).toEqual(["", true]);
    return [stdout, ...events];
  }
  const soon = newHost();
  const late = newHost((name) => setTimeout(10 * name.length));
  const first = await history(soon);
  expect(soon.asked).toHaveLength(4);
  expect(await history(soon)).toEqual(first);
  expect(await history(late)).toEqual(first);
});

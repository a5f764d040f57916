import { expect, test } from "vitest";
import { Clock } from "#dist/abi/wasi.js";
import { TMPFS, useFileSystem } from "../support/file-systems";
import { isPending } from "../support/machines";
import { errnoOf } from "../support/process";

useFileSystem(TMPFS);

const MILLISECOND = 1_000_000n;
const HOUR = 3_600_000n * MILLISECOND;

test.for([
  [Clock.Monotonic, false],
  [Clock.Monotonic, true],
  [Clock.Realtime, false],
  [Clock.Realtime, true],
])(
  "an empty pipe and a 50 ms clock give one clock event, without spinning (clock %i, absolute %s)",
  async ([clock, absolute], { p }) => {
    const [reader] = p.pipe();
    const start = p.clock(clock);
    const timeout = 50n * MILLISECOND + (absolute ? start : 0n);
    let attempts = 0;
    const events = await p.eventually(
      () => (attempts++, p.poll([{ read: reader }, { clock, timeout, absolute }])),
    );
    expect(events).toMatchObject([{ index: 1, error: "OK" }]);
    expect(p.clock(clock) - start).toBeGreaterThanOrEqual(50n * MILLISECOND - 2000n);
    expect(attempts).toBeLessThanOrEqual(3);
  },
);

test("a pipe with data gives its event at once", ({ p }) => {
  const [reader, writer] = p.pipe();
  p.write(writer, "abc");
  expect(p.poll([{ clock: Clock.Monotonic, timeout: HOUR }, { read: reader }])).toEqual([
    { index: 1, error: "OK", bytes: 3, hangup: false },
  ]);
});

test("a poll on several pipes wakes for whichever gets data, or is hung up", async ({ p, spawn }) => {
  const [[first], [second, writer], child] = [p.pipe(), p.pipe(), spawn()];
  for (const fd of [first, second]) p.share(fd, child);
  const poll = () =>
    child.eventually(() =>
      child.poll([{ read: first }, { read: second }, { clock: Clock.Monotonic, timeout: 2n ** 64n - 1n }]),
    );
  const polling = poll();
  expect(await isPending(polling)).toBe(true);
  p.write(writer, "x");
  expect(await polling).toMatchObject([{ index: 1, bytes: 1 }]);
  child.read(second);
  const again = poll();
  p.close(writer);
  expect(await again).toMatchObject([{ index: 1, hangup: true }]);
});

test("a full pipe is writable again once it has been read", async ({ p, spawn }) => {
  const [[reader, writer], child] = [p.pipe(), spawn()];
  p.share(writer, child);
  p.write(writer, "x".repeat(65536));
  const polling = child.eventually(() => child.poll([{ write: writer }]));
  expect(await isPending(polling)).toBe(true);
  p.read(reader, 4096);
  expect(await polling).toMatchObject([{ index: 0 }]);
});

test("sleepers wake in the order of their deadlines", async ({ p, spawn }) => {
  const start = p.clock(Clock.Monotonic) + 100n * MILLISECOND;
  const woken = [];
  const delays = [7, 2, 9, 4, 1, 8, 3, 6, 5];
  const sleepers = delays.map((delay) => {
    const child = spawn();
    const subscription = {
      clock: Clock.Monotonic,
      timeout: start + BigInt(delay) * MILLISECOND,
      absolute: true,
    };
    return child.eventually(() => (child.poll([subscription]), woken.push(delay)));
  });
  await Promise.all(sleepers);
  expect(woken).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
});

test("no subscriptions is EINVAL, and a bad descriptor or clock is an event", ({ p }) => {
  expect(errnoOf(() => p.poll([]))).toBe("EINVAL");
  expect(p.poll([{ read: 77 }, { clock: 9, timeout: HOUR }]).map(({ error }) => error)).toEqual([
    "EBADF",
    "EINVAL",
  ]);
});

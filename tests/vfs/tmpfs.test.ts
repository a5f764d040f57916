import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { runToEnd } from "#dist/host/binding/routine.js";
import { bootForTest } from "../support/machines";
import { errnoOf, ROOT, TestProcess } from "../support/process";

async function inTmp(options, identity) {
  const machine = await bootForTest(options);
  const p = new TestProcess(machine, identity);
  p.chdir("/tmp");
  return { machine, p };
}

test("a full disk gives a short write and then ENOSPC, and removing a file frees it", async () => {
  const { p } = await inTmp({ limits: { diskBytes: 100_000 } });
  const fd = p.create("big");
  const written = p.write(fd, "x".repeat(120_000));
  expect(written).toBeGreaterThan(60_000);
  expect(written).toBeLessThan(100_000);
  expect([errnoOf(() => p.write(fd, "x")), p.fstat(fd).size]).toEqual(["ENOSPC", written]);
  p.close(fd);
  p.unlink("big");
  p.writeFile("again", "x".repeat(written));
  expect(p.stat("again").size).toBe(written);
});

test("empty files fill a disk too", async () => {
  const { p } = await inTmp({ limits: { diskBytes: 100_000 } });
  const fill = () => {
    for (let i = 0; i < 1000; i++) p.close(p.create(`f${i}`));
  };
  expect(errnoOf(fill)).toBe("ENOSPC");
});

test("the first read after a change sets atime", async () => {
  const { p } = await inTmp();
  p.writeFile("f", "x");
  p.utimes("f", 1n, 2n);
  p.readFile("f");
  expect(p.stat("f").atimeNs).toBeGreaterThan(p.stat("f").ctimeNs - 1n);
});

test("writing to a bundled program changes this machine's copy alone", async () => {
  const [{ machine, p }, other] = [await inTmp({}, ROOT), await bootForTest()];
  const original = Buffer.from(await other.fs.readFile("/bin/ls"));
  p.pwrite(p.open("/bin/ls", F.O_WRONLY), "patch", 10);
  const expected = Buffer.from(original);
  expected.write("patch", 10);
  expect(expected.equals(await machine.fs.readFile("/bin/ls"))).toBe(true);
  expect(original.equals(await other.fs.readFile("/bin/ls"))).toBe(true);
});

test("writing into a later page of a file that the host holds keeps the rest of it", async () => {
  const { machine, p } = await inTmp({}, ROOT);
  const held = Uint8Array.from({ length: 50_000 }, (_, i) => i % 251);
  const expected = Buffer.from(held);
  p.calls.makeBlobFile("/tmp/held", 0o644, held);
  p.pwrite(p.open("held", F.O_WRONLY), "patch", 20_000);
  expect(expected.equals(held)).toBe(true);
  expected.write("patch", 20_000);
  expect(expected.equals(await machine.fs.readFile("/tmp/held"))).toBe(true);
});

test("the kernel's memory stays flat while files come and go", async () => {
  const { machine, p } = await inTmp();
  const churn = (rounds) => {
    for (let i = 0; i < rounds; i++) {
      p.calls.close(runToEnd(p.calls.open(`file-${i}`, F.O_WRONLY | F.O_CREAT, 0o644)));
      runToEnd(p.calls.unlink(`file-${i}`));
    }
    return machine.scheduler.kernel.memory.bytes.length;
  };
  const settled = churn(20_000);
  expect(churn(100_000)).toBe(settled);
});

/** A process on a terminal, carried over a MessagePort. */
import { expect, onTestFinished, test, vi } from "vitest";
import { remoteProcess, shareProcess } from "kwasi/terminal";
import { bootForTest, readAll, readUntil } from "../support/machines";

async function spawnRemote(script) {
  const machine = await bootForTest();
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  shareProcess(machine.spawn(["sh", "-c", script], { terminal: { cols: 80, rows: 24 } }), port1);
  return { child: remoteProcess(port2), sent: vi.spyOn(port2, "postMessage") };
}

test("keys, output, the size and the result all cross the port", async () => {
  const { child } = await spawnRemote("read line; stty size; exit $line");
  child.resize(100, 30);
  await child.stdin.getWriter().write("7\r");
  expect(await readAll(child.stdout)).toBe("7\r\n30 100\r\n");
  expect((await child.wait()).exitCode).toBe(7);
});

test("output is asked for only as it is read, and cancelling it hangs up", async () => {
  const { child, sent } = await spawnRemote("yes");
  for (let i = 0; i < 50; i++) await readUntil(child.stdout, "y");
  expect(sent.mock.calls.length).toBeLessThanOrEqual(51);
  await child.stdout.cancel();
  expect((await child.wait()).signal).toBe("SIGHUP");
});

import { MemoryDevice } from "kwasi";
import { expect, test } from "vitest";
import { FLUSH, formatted, MOUNT, mounted, RecordingDevice } from "../support/disks";
import { commandLines, readsAsGnu } from "../support/files";

readsAsGnu(commandLines("sync", "f d; -d f; missing f; -d"), ": > f; mkdir d");

/** A disk with a file that has been written but not synced. Under a seed, no timer commits it meanwhile. */
async function withUnsyncedFile() {
  const image = formatted().bytes;
  const device = new RecordingDevice(image.slice());
  const { machine, p } = await mounted(device, { seed: 1 });
  p.writeFile("f", "precious");

  /** The file as it would be if the power failed now, and the device lost all since its last flush. */
  async function afterPowerCut() {
    const survivor = new MemoryDevice(image.slice());
    for (const entry of device.log.slice(0, device.log.lastIndexOf(FLUSH) + 1))
      if (entry !== FLUSH) survivor.write(entry.bytes, entry.position);
    const { p } = await mounted(survivor);
    return p.list(MOUNT).includes("f") ? p.readFile("f") : "lost";
  }
  return { machine, device, afterPowerCut };
}

test.each([
  ["sync", 0, "precious"],
  ["sync f", 0, "precious"],
  ["sync -d f", 0, "precious"],
  ["sync -f /tmp", 0, "precious"],
  ["sync missing f", 1, "precious"],
  ["sync /tmp", 0, "lost"],
])("%s exits with %i, and after a power cut the file is %s", async (line, status, contents) => {
  const { machine, afterPowerCut } = await withUnsyncedFile();
  const { exitCode } = await machine.run(line.split(" "));
  expect([exitCode, await afterPowerCut()]).toEqual([status, contents]);
});

test.each(["sync", "sync f"])("%s fails when the disk does", async (line) => {
  const { machine, device } = await withUnsyncedFile();
  device.flush = () => {
    throw new Error("unplugged");
  };
  expect(await machine.run(line.split(" "))).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/^sync: error syncing.*: (Input\/output|I\/O) error\n$/),
  });
  await expect(machine.close()).rejects.toThrow("a flush failed: unplugged");
});

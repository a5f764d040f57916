/** What a guest, or an odd set-up, must not be able to do to the report of changes. */
import { execFileSync } from "node:child_process";
import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { bootForTest, hostDirectory } from "../support/machines";

const over = (path, guestPath, options) =>
  bootForTest({ mounts: { [guestPath]: { type: "host", path, mode: "cow" } }, ...options });

test.each([
  ["mount -t tmpfs none /p/work/d", "Operation not permitted"],
  ["mount -t tmpfs none /p", "Operation not permitted"],
  ["mv /p /q", "busy"],
])("root cannot hide a change with %s", async (script, complaint) => {
  const machine = await over(hostDirectory({ "d/f": "old" }), "/p/work", { user: "root" });
  expect((await machine.exec(`echo new > /p/work/d/f; ${script}`)).stderr).toContain(complaint);
  expect(await machine.changes("/p/work")).toEqual([{ path: "d/f", kind: "modified" }]);
});

test("a new owner is a change", async () => {
  const machine = await over(hostDirectory({ f: "" }), "/work");
  await machine.exec("chown 5:5 /work/f", { user: "root" });
  expect(await machine.changes("/work")).toEqual([{ path: "f", kind: "modified" }]);
});

test("deleting a file cannot forge the mark of an opaque directory", async () => {
  const machine = await over(hostDirectory({ "d/.wh..opq": "" }), "/work");
  await machine.exec("rm /work/d/.wh..opq");
  await expect(machine.exportChanges()).rejects.toThrow(".wh.");
});

test("a layer has true paths, and none of the times of the host's directories", async () => {
  const host = hostDirectory({ "d/f": "old" });
  const layer = async () => {
    const machine = await over(host, "/tmp/../work/", { seed: 1 });
    await machine.exec("echo new > /work/d/f");
    return machine.exportChanges();
  };
  const first = await layer();
  expect(execFileSync("tar", ["-t"], { input: first, encoding: "utf8" })).toBe("work/\nwork/d/\nwork/d/f\n");
  for (const path of [host, `${host}/d`]) utimesSync(path, 1, 1);
  expect(await layer()).toEqual(first);
});

import { expect, test } from "vitest";
import { bootWithCommands } from "../support/files";

test("root makes devices and FIFOs", async () => {
  const { output } = await bootWithCommands({ user: "root" });
  await output("mknod -m 600 c c 1 0x5");
  await output("mknod b b 010 1");
  await output("mknod p p");
  expect(await output("stat -c %A,%Hr,%Lr c b p")).toBe("crw-------,1,5\nbrw-r--r--,8,1\nprw-r--r--,0,0\n");
});

test.each([
  ["mknod f c 1 3", "mknod: f: Operation not permitted"],
  ["mknod f c 1", "mknod: missing operand"],
  ["mknod f p 1 3", "mknod: extra operand '1'"],
  ["mknod f x", "mknod: invalid device type 'x'"],
  ["mknod f c 1 256", "mknod: invalid device number '256'"],
])("%s fails", async (line, message) => {
  const { exitCode, stderr } = await (await bootWithCommands()).run(line);
  expect([exitCode, stderr.split("\n")[0]]).toEqual([1, message]);
});

import { expect, test } from "vitest";
import { bootForTest, readUntil } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu(["tee", "tee new old", "tee -a old new", "tee d new missing/x", "tee -"], {
  setup: "echo old > old; mkdir d",
  stdin: "data\0\n".repeat(30_000),
});

test("each chunk is passed on as it arrives, and -i outlasts an interrupt", async () => {
  const machine = await bootForTest();
  const child = machine.spawn(["tee", "-i", "copy"]);
  const writer = child.stdin.getWriter();
  await writer.write("no newline");
  await readUntil(child.stdout, "no newline");
  child.kill("SIGINT");
  await writer.write(" yet");
  await writer.close();
  expect((await child.wait()).exitCode).toBe(0);
  expect(await machine.fs.readFile("copy", "utf8")).toBe("no newline yet");
});

import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { ALL_BYTES, commandLines, sameAsHosts } from "../support/filters";

const setup = String.raw`echo old > old; chmod 600 old; ln -s old link`;

sameAsHosts(commandLines("sponge", `old | new | -a old | -a new | link | --`), { setup, stdin: ALL_BYTES });

test("the file is left alone until the input ends", async () => {
  const machine = await bootForTest({ files: { f: "old" } });
  const child = machine.spawn(["sponge", "f"]);
  const writer = child.stdin.getWriter();
  const contents = "new\n".repeat(100_000);
  await writer.write(contents);
  expect(await machine.fs.readFile("f", "utf8")).toBe("old");
  await writer.close();
  await child.wait();
  expect(await machine.fs.readFile("f", "utf8")).toBe(contents);
});

test("a file that cannot be written is reported", async () => {
  expect(await (await bootForTest()).run(["sponge", "/tmp"])).toMatchObject({
    exitCode: 1,
    stderr: "sponge: /tmp: Is a directory\n",
  });
});

import { expect, test } from "vitest";
import { bootWithCommands } from "../support/files";

test("a FIFO is a=rw under the umask, or just what -m says", async () => {
  const { fs, output } = await bootWithCommands();
  await output("mkfifo plain");
  await output("mkfifo -m o-r,u+x chosen");
  expect([(await fs.stat("plain")).mode, (await fs.stat("chosen")).mode]).toEqual([0o10644, 0o10762]);
});

test("a name that exists is reported, and the rest are made", async () => {
  const { fs, run } = await bootWithCommands({ files: { f: "" } });
  expect(await run("mkfifo f p")).toMatchObject({
    exitCode: 1,
    stderr: "mkfifo: cannot create fifo 'f': File exists\n",
  });
  expect(await fs.readdir(".")).toEqual(["f", "p"]);
  expect((await run("mkfifo -m u+s q")).stderr).toBe("mkfifo: invalid mode 'u+s'\n");
});

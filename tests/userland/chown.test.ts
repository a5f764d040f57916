import { expect, test } from "vitest";
import { bootWithCommands } from "../support/files";

/** The owners of d, d/f, the link d/l, and what it leads to. */
test.each([
  ["chown user d", "1000:0 0:0 0:0 0:0"],
  ["chown user: d/f", "0:0 1000:1000 0:0 0:0"],
  ["chown 5:6 d/l", "0:0 0:0 0:0 5:6"],
  ["chown -h :user d/l", "0:0 0:0 0:1000 0:0"],
  ["chown -R 5 d", "5:0 5:0 5:0 0:0"],
  ["chown -RL 5 d", "5:0 5:0 0:0 5:0"],
  ["chown --reference=/home/user d", "1000:1000 0:0 0:0 0:0"],
  ["chgrp user d/f d/l", "0:0 0:1000 0:0 0:1000"],
  ["chgrp -R 7 d", "0:7 0:7 0:7 0:0"],
  ["chgrp --reference=/home/user d", "0:1000 0:0 0:0 0:0"],
])("%s leaves %s", async (line, owners) => {
  const { output } = await bootWithCommands({ user: "root", cwd: "/tmp", files: { "d/f": "", outside: "" } });
  await output("ln -s ../outside d/l");
  await output(line);
  expect(await output("stat -c %u:%g d d/f d/l outside")).toBe(owners.replaceAll(" ", "\n") + "\n");
});

test("-v names every file, and -c those that change", async () => {
  const { output } = await bootWithCommands({ user: "root", files: { f: "" } });
  expect(await output("chown -c user:user f f")).toBe(
    "changed ownership of 'f' from root:root to user:user\n",
  );
  expect(await output("chgrp -v user f")).toBe("group of 'f' retained as user\n");
});

test.each([
  ["chown root f", "chown: changing ownership of 'f': Operation not permitted\n"],
  ["chgrp root f", "chgrp: changing group of 'f': Operation not permitted\n"],
  ["chown -f root f", ""],
  ["chown who f", "chown: invalid user: 'who'\n"],
  ["chown user:4294967295 f", "chown: invalid group: '4294967295'\n"],
  ["chown user missing", "chown: cannot access 'missing': No such file or directory\n"],
])("%s fails", async (line, stderr) => {
  expect(await (await bootWithCommands({ files: { f: "" } })).run(line)).toMatchObject({
    exitCode: 1,
    stderr,
  });
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";
import { sameAsGnu } from "../support/reference";

sameAsGnu([
  "id -u root",
  "id -gn 0",
  "id nobody-at-all",
  "id -n",
  "id -ug",
  "whoami extra",
  "logname extra",
  "uname extra",
]);

const { version } = JSON.parse(readFileSync("package.json", "utf8"));

test.each([
  ["id", "uid=1000(user) gid=1000(user) groups=1000(user)"],
  ["id root", "uid=0(root) gid=0(root) groups=0(root)"],
  ["id -u", "1000"],
  ["id -run", "user"],
  ["id -G", "1000"],
  ["whoami", "user"],
  ["logname", "user"],
  ["uname", "kwasi"],
  ["uname -mr", `${version} wasm32`],
  ["uname -a", `kwasi kwasi ${version} kwasi_v1 wasm32`],
  ["hostname", "kwasi"],
])("%s prints %s", async (command, expected) => {
  expect((await (await bootForTest()).run(command.split(" "))).stdout).toBe(expected + "\n");
});

test("root sets the host's name, and nobody else can", async () => {
  const machine = await bootForTest();
  const run = (command, user = "user") => machine.run(command.split(" "), { user });
  expect(await run("hostname mine")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("must be root"),
  });
  expect((await run("hostname a/b", "root")).exitCode).toBe(1);
  await run("hostname box.example", "root");
  expect((await run("uname -n")).stdout).toBe("box.example\n");
  expect((await run("hostname -s")).stdout).toBe("box\n");
  expect((await run("hostname -d")).stdout).toBe("example\n");
});

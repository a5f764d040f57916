import { expect, test } from "vitest";
import { bootForTest } from "../support/machines";

test("root becomes a user, with that user's groups, and cannot come back", async () => {
  const machine = await bootForTest({ user: "root", cwd: "/tmp" });
  await machine.exec("echo staff:x:50:other,user >> /etc/group");
  const { stdout, stderr } = await machine.exec(`su user -c 'id; echo $HOME $USER; pwd; su -c id; echo $?'`);
  expect(stdout).toBe(
    "uid=1000(user) gid=1000(user) groups=1000(user),50(staff)\n/home/user user\n/tmp\n1\n",
  );
  expect(stderr).toBe("su: only root may change user, since this system has no passwords\n");
});

test.each([
  [`A=1 su - user -c 'pwd; echo "[$A]"'`, "/home/user\n[]\n"],
  [`su -m user -c 'echo $HOME'`, "/root\n"],
  [`su user -c 'echo $0 $1' a b`, "a b\n"],
  [`su -s /bin/whoami user`, "user\n"],
  [`su user -c logname; :`, "root\n"],
  [`su nobody-at-all; echo $?`, "1\n"],
])("%s prints %j", async (script, expected) => {
  expect((await (await bootForTest({ user: "root" })).exec(script)).stdout).toBe(expected);
});

test("a login shell reads the user's profile", async () => {
  const machine = await bootForTest({ user: "root", files: { "/home/user/.profile": "echo welcome" } });
  expect((await machine.run(["su", "-l", "user", "-c", ":"])).stdout).toBe("welcome\n");
});

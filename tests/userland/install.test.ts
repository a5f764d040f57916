import { expect, test } from "vitest";
import { bootWithCommands, commandLines } from "../support/files";
import { sameAsGnu } from "../support/reference";

sameAsGnu(
  commandLines(
    "install",
    `f new; -c -m 644 f g; -m u=rw,g=r f g d; f link; f f; d new; missing new; f missing/new; -Dv f a/b/new; -D -t a/b f g; -d a/b d; -dv -m 700 a/b
    -d f; -d f/a; -d a/../b/.; -T f d; -b f g; -m 9 f new; -v f new; -Cv -m 644 f same; -C -m 644 f g; /dev/null new; f`,
  ),
  { setup: "mkdir d; echo one > f; echo two > g; cp f same; ln -s g link" },
);

test("the owner, the set-id bits and the times are all set", async () => {
  const { output } = await bootWithCommands({ user: "root" });
  await output("touch -d @5.5 f");
  await output("install -p -o user -g 7 -m 4711 f g");
  expect(await output("stat -c %U,%g,%a,%.1Y g")).toBe("user,7,4711,5.5\n");
});

test("a failure leaves the old file whole, and no other", async () => {
  const { fs, run } = await bootWithCommands({ files: { f: "new", g: "old" } });
  expect((await run("install -o root f g")).stderr).toBe(
    "install: cannot change ownership of 'g': Operation not permitted\n",
  );
  expect([await fs.readdir("."), await fs.readFile("g", "utf8")]).toEqual([["f", "g"], "old"]);
});

test("the new file belongs to whoever installs it, not to the owner of the old", async () => {
  const { output } = await bootWithCommands();
  await output("touch f g");
  await output("install /home/user/f /home/user/g", { user: "root" });
  expect(await output("stat -c %U g")).toBe("root\n");
});

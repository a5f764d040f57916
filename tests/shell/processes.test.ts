import { expect, test } from "vitest";
import { runScript } from "../support/shell";

// POSIX requires these, but dash reads ahead.
test("a script on a pipe is not read ahead of its commands", async () => {
  expect((await runScript("sh", {}, { stdin: "read x\ndata\necho $x\n" })).stdout).toBe("data\n");
});

test("a script in a file on standard input is not read ahead of its commands", async () => {
  const files = { script: "head -n 1\ndata\necho end\n" };
  expect((await runScript("sh <script", { files })).stdout).toBe("data\nend\n");
});

test("the shell's own descriptors move aside for a script's", async () => {
  const { stdout } = await runScript("{ exec 10>f; echo a >&10; } >g; echo b; cat f");
  expect(stdout).toBe("b\na\n");
});

test("the last command of -c, and of a subshell, takes the shell's place", async () => {
  const { stdout } = await runScript("echo $$; true && (sh -c 'echo $$')");
  const [outer, inner] = stdout.split("\n");
  expect(inner).toBe(outer);
});

test("redirections work when there are fewer than ten descriptors", async () => {
  expect((await runScript("echo a >f; cat <f", { limits: { openFiles: 8 } })).stdout).toBe("a\n");
});

test.each(["sh child >/dev/null", "echo $(sh child)"])(
  "as bash, a signal runs the EXIT trap without waiting for %s",
  async (command) => {
    const files = {
      child: "echo $$ >p; exec sleep 100",
      script: `trap 'echo bye' EXIT; ${command}; echo no`,
    };
    const script = "mkfifo p; bash script & read child <p; kill $!; wait $!; echo $?; kill $child";
    expect((await runScript(script, { files })).stdout).toBe("bye\n143\n");
  },
);

test("time with an option of the program's is the program", async () => {
  expect((await runScript("time -f %x false")).stderr).toBe("1\n");
});

test.each(["sh", "bash"])("%s --version prints the version", async (name) => {
  const { exitCode, stdout } = await runScript(`${name} --version`);
  expect(stdout).toMatch(new RegExp(`^${name} \\(kwasi\\) \\d`));
  expect(exitCode).toBe(0);
});

// So says bash's manual. bash itself sometimes gives the status of a job that has been waited for.
test("wait -n gives 127 once wait has taken every job", async () => {
  expect((await runScript("(exit 3) & wait; wait -n; echo $?")).stdout).toBe("127\n");
});

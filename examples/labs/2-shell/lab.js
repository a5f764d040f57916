import { buildProgram, expectOutput, seeds } from "../grader.js";

export const starter = new URL("sh.c", import.meta.url);

export const build = (source) =>
  buildProgram(source, { name: "sh", command: "mysh", forbidden: ["system", "popen"] });

/** A script that gives the shell these lines as its input. */
const typing = (...lines) => `printf '%s\\n' ${lines.map((line) => `'${line}'`).join(" ")} | mysh`;

export const checks = {
  async "a single command runs"(run) {
    expectOutput(await run(typing("echo one", "echo two")), "one\ntwo\n");
  },

  async "two commands make a pipeline"(run) {
    expectOutput(await run(typing("echo hello | tr a-z A-Z")), "HELLO\n");
  },

  async "so do six, in whatever order they get to run"(run) {
    const script = typing("seq 20 | grep 1 | sort -r | head -n 3 | tr 1 x | cat");
    for (const seed of seeds(10)) expectOutput(await run(script, { seed }), "x9\nx8\nx7\n");
  },

  async "more passes through than a pipe can hold"(run) {
    expectOutput(await run(typing("seq 100000 | cat | wc -l")), "100000\n");
  },

  async "a writer is stopped when its reader has gone"(run) {
    const limits = { outputBytes: 1 << 20 };
    expectOutput(await run(typing("yes | head -n 2", "echo next"), { limits }), "y\ny\nnext\n");
  },

  async "the shell waits for every command"(run) {
    const files = { slow: "#!/bin/sh\nsleep 1; echo slow >> log\n", quick: "#!/bin/sh\necho quick >> log\n" };
    expectOutput(await run(typing("./slow | ./quick", "cat log"), { files }), "quick\nslow\n");
  },

  async "the status is that of the last command"(run) {
    const script = ["true | false", "false | true", "missing | cat", "true | missing"]
      .map((line) => `${typing(line)}; echo $?`)
      .join("\n");
    expectOutput(await run(script), "1\n0\n0\n127\n");
  },

  async "no descriptor is left open, in the shell or in a command"(run) {
    // The fourth descriptor is the one that ls reads the directory with.
    const script = typing("true | cat | cat", "true | ls /dev/fd | cat");
    expectOutput(
      await run(script),
      "0\n1\n2\n3\n",
      "Close both ends of each pipe wherever they are not needed.",
    );
  },
};

/** For the tests of the utilities that make and change files. */
import { expect } from "vitest";
import { bootForTest } from "./machines";
import { TestProcess } from "./process";
import { gnuTest, prepared, runInKwasi, runOnHost } from "./reference";

/** The command lines of `program` with each of `argumentLists`, which have semicolons or newlines between. */
export function commandLines(program, argumentLists) {
  return argumentLists.split(/[;\n] */).map((args) => `${program} ${args}`);
}

/**
 * A machine whose `run` takes a command line, split at spaces, and whose `output` does too, but
 * returns standard output and throws if the command fails or complains.
 */
export async function bootWithCommands(options = {}) {
  const machine = await bootForTest(options);
  const run = (line, more = {}) => machine.run(line.split(" "), more);
  async function output(line, more = {}) {
    const { exitCode, stdout, stderr } = await run(line, more);
    if (exitCode !== 0 || stderr !== "") throw new Error(`${line}: status ${exitCode}: ${stderr}`);
    return stdout;
  }
  return { machine, fs: machine.fs, run, output };
}

/** For commands that change nothing: both run in one directory, so its order, inodes and times are the same. */
export function readsAsGnu(lines, setup) {
  for (const line of lines) {
    const argv = typeof line === "string" ? line.trimEnd().split(" ") : line;
    gnuTest(`${argv.join(" ")} prints what GNU's does`, async () => {
      const directory = prepared(setup);
      const outcome = ({ status, stdout, stderr }) => ({ status, stdout, complained: stderr !== "" });
      const actual = await runInKwasi(argv, directory);
      const expected = runOnHost(argv, directory);
      expected.stdout = expected.stdout.replaceAll(directory, "/work");
      expect(outcome(actual), actual.stderr).toEqual(outcome(expected));
    });
  }
}

/** Makes deep/deep/... in the home directory, and returns a process that is at the bottom. */
export function makeDeepTree(machine, depth) {
  const p = new TestProcess(machine);
  p.chdir("/home/user");
  for (let i = 0; i < depth; i++) {
    p.mkdir("deep");
    p.chdir("deep");
  }
  return p;
}

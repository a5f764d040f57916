/** For the tests of the utilities that make and change files. */
import { bootForTest } from "./machines";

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

/** For the tests of filters, which try many command lines on the same few files. */
import { expectSameAsHost, testWith } from "./reference";
import { spawnSync } from "./spawn";

/** The command lines that are `program` followed by each part of `text`. Bars and line breaks divide the parts. */
export function commandLines(program, text) {
  return text
    .trim()
    .split(/ \| |\n\s*/)
    .map((rest) => `${program} ${rest}`);
}

export function hostHas(program) {
  return spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
}

/** Like `sameAsGnu`, for a tool that the host may lack. Each case is a command line or an array of arguments. */
export function sameAsHosts(cases, options = {}) {
  const commands = cases.map((entry) => (typeof entry === "string" ? entry.split(" ") : entry));
  const hostTest = testWith(hostHas(commands[0][0]));
  for (const argv of commands)
    hostTest(`${argv.join(" ")} does what the host's does`, () => expectSameAsHost(argv, options));
}

export const ALL_BYTES = Buffer.from(Array.from({ length: 256 }, (_, i) => i));

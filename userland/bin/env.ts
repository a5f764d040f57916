import { environ, setenv, unsetenv } from "../lib/libc/crt/environment";
import { FAILED } from "../lib/libc/crt/errno";
import { exit, EXIT_SUCCESS, setFailureStatus } from "../lib/libc/crt/exit";
import { die, diex, quoted } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { NEWLINE } from "../lib/libc/string/bytes";
import { chdir } from "../lib/libc/sys/names";
import { execOrExit } from "../lib/libc/sys/process";
import { printEnvironment } from "../lib/libutil/process/printenv";
import { EXIT_WRAPPER_FAILED } from "../lib/libutil/process/wrapper";
import { unquoteWords } from "../lib/libutil/text/quoting";

const HELP = `usage: env [-S WORDS] [-0i] [-u NAME] [-C DIRECTORY] [NAME=VALUE...] [COMMAND [ARGUMENT...]]

Runs a command in a changed environment, or prints the environment.

  -i, --ignore-environment  starts from an empty one, as a lone - does
  -u, --unset=NAME          removes a variable
  -C, --chdir=DIRECTORY     runs the command there
  -S WORDS                  as the first option, is split into arguments, for #! lines
  -0, --null                ends each variable with NUL

Lacks: variables and escapes within -S, and the options for signals.
`;

export function main(args: string[]): i32 {
  setFailureStatus(EXIT_WRAPPER_FAILED);
  const options = new Options(withSplitWords(args), HELP, true);
  if (options.has("S")) options.usageError("-S must come first");
  const operands = options.operands;
  let next = operands.length > 0 && operands[0] == "-" ? 1 : 0;
  if (next > 0 || options.has("i")) environ().length = 0;
  const unwanted = options.values("u");
  for (let i = 0; i < unwanted.length; i++) {
    if (unwanted[i] == "" || unwanted[i].includes("="))
      diex(`cannot unset ${quoted(unwanted[i])}: Invalid argument`);
    unsetenv(unwanted[i]);
  }
  for (; next < operands.length && operands[next].includes("="); next++) {
    const equals = operands[next].indexOf("=");
    setenv(operands[next].substring(0, equals), operands[next].substring(equals + 1));
  }

  if (next < operands.length) {
    if (options.has("0")) options.usageError("-0 cannot be given with a command");
    if (options.has("C") && chdir(options.value("C")) == FAILED)
      die(`cannot change directory to ${quoted(options.value("C"))}`);
    execOrExit(operands.slice(next));
  }
  if (options.has("C")) options.usageError("-C needs a command");
  printEnvironment(options.has("0") ? 0 : NEWLINE);
  return EXIT_SUCCESS;
}

function withSplitWords(args: string[]): string[] {
  if (args.length == 0 || !args[0].startsWith("-S")) return args;
  const attached = args.shift().substring(2);
  const words = new Array<string>();
  if (!unquoteWords(attached == "" && args.length > 0 ? args.shift() : attached, words))
    exit(EXIT_WRAPPER_FAILED);
  return words.concat(args);
}

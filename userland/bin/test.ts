import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { bundledName } from "../lib/libc/crt/start";
import { stdout } from "../lib/libc/stdio/output";
import { complainAsProgram } from "../lib/libutil/builtins/complain";
import { test } from "../lib/libutil/builtins/test";

const HELP = `usage: test EXPRESSION
       [ EXPRESSION ]

Succeeds if a condition on files, strings or integers holds.

Files:     -e exists; -f -d -h -L -p -S -b -c is of that type; -r -w -x may be so used; -s is not empty;
           -u -g -k has that mode bit; -O -G is ours; -N changed since read; A -nt B, A -ot B, A -ef B
Strings:   -n S, -z S, S, and A = B with = == != < >
Integers:  A -eq B with -eq -ne -lt -le -gt -ge; -t FD is a terminal
Logic:     ! E, E -a E, E -o E, ( E )

The status is 0 for true, 1 for false and 2 for an error. To test, even --help is only a string.
`;

export function main(args: string[]): i32 {
  const isBracket = bundledName == "[";
  if (!isBracket || args.length != 1 || args[0] != "--help") return test(args, isBracket, complainAsProgram);
  stdout.put(HELP);
  return EXIT_SUCCESS;
}

import { grepAs } from "../lib/libutil/grep/grep";

const HELP = `usage: egrep [OPTION...] PATTERNS [FILE...]

The same as grep -E.
`;

export function main(args: string[]): i32 {
  return grepAs("-E", args, HELP);
}

import { grepAs } from "../lib/libutil/grep/grep";

const HELP = `usage: fgrep [OPTION...] PATTERNS [FILE...]

The same as grep -F.
`;

export function main(args: string[]): i32 {
  return grepAs("-F", args, HELP);
}

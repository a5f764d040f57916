import { grep, GREP_OPTIONS } from "../lib/libutil/grep/grep";

const HELP = `usage: grep [OPTION...] PATTERNS [FILE...]
       grep [OPTION...] -e PATTERNS... -f FILE... [FILE...]

Prints the lines that match a pattern.

${GREP_OPTIONS}

Lacks: -P, -T, -D, --exclude-from and $GREP_COLORS.
`;

export function main(args: string[]): i32 {
  return grep(args, HELP);
}

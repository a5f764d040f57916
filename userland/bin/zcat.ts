import { gzipMain } from "./gzip/main";

const HELP = `usage: zcat [-f] [FILE...]

Decompresses files that gzip made to standard output.
`;

export function main(args: string[]): i32 {
  return gzipMain(["-dc"].concat(args), HELP);
}

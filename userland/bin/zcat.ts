import { gzip } from "../lib/libutil/gzip/gzip";

const HELP = `usage: zcat [-f] [FILE...]

Decompresses files that gzip made to standard output.
`;

export function main(args: string[]): i32 {
  return gzip(["-dc"].concat(args), HELP);
}

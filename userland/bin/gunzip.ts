import { gzipMain } from "./gzip/main";

const HELP = `usage: gunzip [-cfklNnqrtv] [-S SUFFIX] [FILE...]

Decompresses files that gzip made.
`;

export function main(args: string[]): i32 {
  return gzipMain(["-d"].concat(args), HELP);
}

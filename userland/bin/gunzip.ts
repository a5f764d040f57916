import { gzip } from "../lib/libutil/gzip/gzip";

const HELP = `usage: gunzip [-cfklNnqrtv] [-S SUFFIX] [FILE...]

Decompresses files that gzip made.
`;

export function main(args: string[]): i32 {
  return gzip(["-d"].concat(args), HELP);
}

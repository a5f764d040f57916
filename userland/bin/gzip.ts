import { gzip } from "../lib/libutil/gzip/gzip";

const HELP = `usage: gzip [-cdfklNnqrtv] [-1 ... -9] [-S SUFFIX] [FILE...]

Compresses files, or decompresses them.
`;

export function main(args: string[]): i32 {
  return gzip(args, HELP);
}

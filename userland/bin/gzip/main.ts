import { Options } from "../../libc/getopt";
import { Gzip, GZIP_OPTIONS } from "./files";

const HELP = `usage: gzip [-cdfklNnqrtv] [-1 ... -9] [-S SUFFIX] [FILE...]

Compresses files, or decompresses them.
`;

export function main(args: string[]): i32 {
  return gzipMain(args, HELP);
}

/** gunzip and zcat are this with some options given already. */
export function gzipMain(args: string[], help: string): i32 {
  return new Gzip(new Options(args, help + GZIP_OPTIONS)).run();
}

import { checksumMain } from "../lib/libutil/filters/checksum";

const HELP = `usage: md5sum [-bctwz] [--tag] [FILE...]

Prints or checks MD5 sums.
`;

export function main(args: string[]): i32 {
  return checksumMain(args, HELP, "MD5");
}

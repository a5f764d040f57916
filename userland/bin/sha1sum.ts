import { checksumMain } from "../lib/libutil/filters/checksum";

const HELP = `usage: sha1sum [-bctwz] [--tag] [FILE...]

Prints or checks SHA-1 sums.
`;

export function main(args: string[]): i32 {
  return checksumMain(args, HELP, "SHA1");
}

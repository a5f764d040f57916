import { checksumMain } from "../lib/libutil/filters/checksum";

const HELP = `usage: sha224sum [-bctwz] [--tag] [FILE...]

Prints or checks SHA-224 sums.
`;

export function main(args: string[]): i32 {
  return checksumMain(args, HELP, "SHA224");
}

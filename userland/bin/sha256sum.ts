import { checksumMain } from "../lib/libutil/filters/checksum";

const HELP = `usage: sha256sum [-bctwz] [--tag] [FILE...]

Prints or checks SHA-256 sums.
`;

export function main(args: string[]): i32 {
  return checksumMain(args, HELP, "SHA256");
}

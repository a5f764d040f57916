import { MNT_FORCE } from "../../abi/stat";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { quoted, warn } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { getmntinfo, unmount } from "../lib/libc/sys/mount";

const HELP = `usage: umount [-f] DIRECTORY|DISK...

Unmounts file systems.

  -f, --force  even one that is in use; its open files then give EIO

Lacks: -a and -l.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const names = options.expectOperands(1);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < names.length; i++) {
    if (unmount(mountPointOf(names[i]), options.has("f") ? MNT_FORCE : 0) != FAILED) continue;
    warn(`cannot unmount ${quoted(names[i])}`);
    status = EXIT_FAILURE;
  }
  return status;
}

function mountPointOf(name: string): string {
  const mounts = name.startsWith("/dev/") ? getmntinfo() : null;
  for (let i = 0; mounts && i < mounts.length; i++) if (mounts[i].source == name) return mounts[i].path;
  return name;
}

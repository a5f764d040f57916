import { MNT_NODEV, MNT_NOSUID, MNT_RDONLY } from "../../abi/stat";
import { die, diex, quoted } from "../libc/err";
import { FAILED } from "../libc/errno";
import { EXIT_SUCCESS } from "../libc/exit";
import { Options } from "../libc/getopt";
import { getmntinfo, mount } from "../libc/mount";
import { stdout } from "../libc/output";

const HELP = `usage: mount [-t TYPE]
       mount [-r] [-o OPTIONS] -t TYPE [SOURCE] DIRECTORY

Mounts a new tmpfs, devfs or procfs, or lists what is mounted.

  -t, --types=TYPE       the type; SOURCE means nothing to any of them
  -o, --options=OPTIONS  ro or rw, nosuid or suid, nodev or dev, with commas between
  -r, --read-only        the same as -o ro

Lacks: /etc/fstab, remounting, bind mounts and size=. Only the host can mount one of its directories.
`;

const RESTRICTIONS: StaticArray<string> = ["ro", "nosuid", "nodev"];
const PERMISSIONS: StaticArray<string> = ["rw", "suid", "dev"];
const FLAGS: StaticArray<i32> = [MNT_RDONLY, MNT_NOSUID, MNT_NODEV];

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.expectOperands(options.last("or") == "" ? 0 : 1, 2);
  const type = options.value("t") == "proc" ? "procfs" : options.value("t");
  if (operands.length == 0) {
    list(type);
  } else {
    if (type == "") options.usageError("the type must be given with -t");
    const path = operands[operands.length - 1];
    if (mount(type, path, flagsOf(options)) == FAILED) die(`cannot mount ${type} on ${quoted(path)}`);
  }
  return EXIT_SUCCESS;
}

function list(type: string): void {
  const mounts = getmntinfo();
  if (!mounts) return die("cannot read the table of mounts");
  for (let i = 0; i < mounts.length; i++) {
    const entry = mounts[i];
    if (type == "" || type == entry.typeName)
      stdout.putLine(`${entry.source} on ${entry.path} type ${entry.typeName} (${entry.options})`);
  }
}

function flagsOf(options: Options): i32 {
  let flags = options.has("r") ? MNT_RDONLY : 0;
  const words = options.values("o").join(",").split(",");
  for (let i = 0; i < words.length; i++) {
    if (RESTRICTIONS.includes(words[i])) flags |= FLAGS[RESTRICTIONS.indexOf(words[i])];
    else if (PERMISSIONS.includes(words[i])) flags &= ~FLAGS[PERMISSIONS.indexOf(words[i])];
    else if (words[i] != "" && words[i] != "defaults") diex(`unsupported option ${quoted(words[i])}`);
  }
  return flags;
}

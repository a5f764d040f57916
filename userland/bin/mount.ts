import { MNT_NODEV, MNT_NOSUID, MNT_RDONLY } from "../../abi/stat";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, diex, quoted } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { getmntinfo, mount } from "../lib/libc/sys/mount";

const HELP = `usage: mount [-t TYPE]
       mount [-r] [-o OPTIONS] [-t TYPE] [DISK] DIRECTORY

Mounts a disk or a new tmpfs, devfs or procfs, or lists what is mounted.

  -t, --types=TYPE       the type; the default is ext2fs, which is the only one to need a DISK
  -o, --options=OPTIONS  ro or rw, nosuid or suid, nodev or dev, with commas between
  -r, --read-only        the same as -o ro

Lacks: /etc/fstab, remounting, bind mounts and size=. Only the host can mount one of its directories, or attach a disk.
`;

const RESTRICTIONS: StaticArray<string> = ["ro", "nosuid", "nodev"];
const PERMISSIONS: StaticArray<string> = ["rw", "suid", "dev"];
const FLAGS: StaticArray<i32> = [MNT_RDONLY, MNT_NOSUID, MNT_NODEV];

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const operands = options.expectOperands(options.last("or") == "" ? 0 : 1, 2);
  let type = kernelName(options.value("t"));
  if (operands.length == 0) {
    list(type);
    return EXIT_SUCCESS;
  }
  if (type == "") type = "ext2fs";
  if (type == "ext2fs" && operands.length == 1) options.usageError("give a disk, or a type with -t");
  const path = operands[operands.length - 1];
  if (mount(type, operands[0], path, flagsOf(options)) == FAILED)
    die(`cannot mount ${type == "ext2fs" ? quoted(operands[0]) : type} on ${quoted(path)}`);
  return EXIT_SUCCESS;
}

/** Linux's names for the types serve too. */
function kernelName(type: string): string {
  if (type == "ext2" || type == "ext3") return "ext2fs";
  return type == "proc" ? "procfs" : type;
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

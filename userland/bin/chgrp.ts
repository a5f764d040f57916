import { Options } from "../lib/libc/stdlib/getopt";
import { groupArgument, OwnerChange, referenceFile, SAME_ID } from "../lib/libutil/files/owner";

const HELP = `usage: chgrp [-cfHhLPRv] GROUP FILE...

Changes the groups of files.

  -h, --no-dereference   changes a symbolic link itself
  -R, --recursive        changes all that is in a directory too
  -H                     with -R, follows symbolic links that are operands
  -L                     with -R, follows all symbolic links
  -P                     with -R, follows none, which is the default
  -c, --changes          names each file that changes
  -v, --verbose          names every file
  -f, --silent, --quiet  does not report files that cannot be changed
      --reference=FILE   takes the group from FILE, in place of GROUP
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(options.has("reference") ? 1 : 2);
  const gid = options.has("reference") ? referenceFile(options).gid : groupArgument(paths.shift());
  return new OwnerChange(options, "group", SAME_ID, gid).applyTo(paths);
}

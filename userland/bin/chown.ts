import { getpwuid } from "../lib/libc/etc/pwd";
import { diex, quoted } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { groupArgument, OwnerChange, referenceFile, userArgument } from "../lib/libutil/files/owner";

const HELP = `usage: chown [-cfHhLPRv] [OWNER][:[GROUP]] FILE...

Changes the owners and groups of files.

  -h, --no-dereference   changes a symbolic link itself
  -R, --recursive        changes all that is in a directory too
  -H                     with -R, follows symbolic links that are operands
  -L                     with -R, follows all symbolic links
  -P                     with -R, follows none, which is the default
  -c, --changes          names each file that changes
  -v, --verbose          names every file
  -f, --silent, --quiet  does not report files that cannot be changed
      --reference=FILE   takes the owner and the group from FILE

"OWNER:" means the owner's login group.

Lacks: --from.
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  if (options.has("reference")) {
    const file = referenceFile(options);
    return new OwnerChange(options, "ownership", file.uid, file.gid).applyTo(options.expectOperands(1));
  }
  const text = options.expectOperands(2).shift();
  const colon = text.includes(":") ? text.indexOf(":") : text.length;
  const uid = userArgument(text.substring(0, colon));
  let gid = groupArgument(text.substring(colon + 1));
  if (colon > 0 && colon == text.length - 1) {
    const user = getpwuid(uid);
    if (!user) diex(`invalid spec: ${quoted(text)}`);
    gid = user!.gid;
  }
  return new OwnerChange(options, "ownership", uid, gid).applyTo(options.operands);
}

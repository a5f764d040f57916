import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { groupName, userName } from "../lib/libc/etc/pwd";
import { quoted, warnx } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { getegid, geteuid, getgid, getgroups, getuid } from "../lib/libc/sys/credentials";
import { findUser, getgrouplist } from "../lib/libutil/process/account";

const HELP = `usage: id [-u|-g|-G] [-nr] [USER...]

Prints user and group ids.

  -u, --user    only the user's
  -g, --group   only the group's
  -G, --groups  those of all groups
  -n, --name    as names
  -r, --real    the real id, rather than the effective one
`;

class Identity {
  constructor(
    readonly uid: i32,
    readonly euid: i32,
    readonly gid: i32,
    readonly egid: i32,
    readonly groups: i32[],
  ) {}
}

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const only = options.last("ugG");
  if (only != "" && options.last("ugG".replace(only, "")) != "")
    options.usageError("give only one of -u, -g and -G");
  if (only == "" && options.last("nr") != "") options.usageError("-n and -r need one of -u, -g and -G");
  const names = options.operands;
  if (names.length == 0) print(new Identity(getuid(), geteuid(), getgid(), getegid(), getgroups()), options);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < names.length; i++) {
    const user = findUser(names[i]);
    if (user) {
      print(new Identity(user.uid, user.uid, user.gid, user.gid, getgrouplist(user)), options);
    } else {
      warnx(`${quoted(names[i])}: no such user`);
      status = EXIT_FAILURE;
    }
  }
  return status;
}

enum Style {
  Number,
  Name,
  Both,
}

function print(who: Identity, options: Options): void {
  const style = options.has("n") ? Style.Name : Style.Number;
  const isReal = options.has("r");
  if (options.has("u")) return stdout.putLine(describe(isReal ? who.uid : who.euid, true, style));
  if (options.has("g")) return stdout.putLine(describe(isReal ? who.gid : who.egid, false, style));
  if (options.has("G"))
    return stdout.putLine(describeGroups([who.gid, who.egid].concat(who.groups), style, " "));
  stdout.put(`uid=${describe(who.uid, true, Style.Both)} gid=${describe(who.gid, false, Style.Both)}`);
  if (who.euid != who.uid) stdout.put(` euid=${describe(who.euid, true, Style.Both)}`);
  if (who.egid != who.gid) stdout.put(` egid=${describe(who.egid, false, Style.Both)}`);
  stdout.putLine(` groups=${describeGroups([who.egid].concat(who.groups), Style.Both, ",")}`);
}

function describe(id: i32, isUser: bool, style: Style): string {
  const number = u32(id).toString();
  const name = style == Style.Number ? number : isUser ? userName(id) : groupName(id);
  return style == Style.Both && name != number ? `${number}(${name})` : name;
}

function describeGroups(gids: i32[], style: Style, separator: string): string {
  const texts = new Array<string>();
  for (let i = 0; i < gids.length; i++)
    if (gids.indexOf(gids[i]) == i) texts.push(describe(gids[i], false, style));
  return texts.join(separator);
}

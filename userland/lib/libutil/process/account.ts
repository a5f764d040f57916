/** Acting as a user. */
import { setenv } from "../../libc/crt/environment";
import { FAILED } from "../../libc/crt/errno";
import { getgrents, getpwnam, getpwuid, Passwd } from "../../libc/etc/pwd";
import { parseInteger } from "../../libc/stdlib/number";
import { setgroups, setresgid, setresuid } from "../../libc/sys/credentials";

/** By name, or else by number. */
export function findUser(text: string): Passwd | null {
  const user = getpwnam(text);
  const uid = parseInteger(text);
  if (user || uid < 0 || uid > i32.MAX_VALUE) return user;
  return getpwuid(i32(uid));
}

/** The user's own group, and then each that lists the user as a member. */
export function getgrouplist(user: Passwd): i32[] {
  const gids: i32[] = [user.gid];
  const groups = getgrents();
  for (let i = 0; i < groups.length; i++) {
    if (groups[i].members.includes(user.name) && !gids.includes(groups[i].gid)) gids.push(groups[i].gid);
  }
  return gids;
}

/** Takes these ids for good. The uid goes last, since the right to change the others goes with it. */
export function setIdentity(uid: i32, gid: i32, groups: i32[]): i32 {
  if (setgroups(groups) == FAILED || setresgid(gid, gid, gid) == FAILED) return FAILED;
  return setresuid(uid, uid, uid);
}

export function becomeUser(user: Passwd): i32 {
  return setIdentity(user.uid, user.gid, getgrouplist(user));
}

export function setUserVariables(user: Passwd): void {
  setenv("HOME", user.home);
  setenv("SHELL", user.shell);
  setenv("USER", user.name);
  setenv("LOGNAME", user.name);
}

/** Users and groups, from /etc/passwd and /etc/group. */
import { readFile } from "../stdio/input";
import { trimEnd } from "../string/trim";

export class Passwd {
  constructor(
    readonly name: string,
    readonly uid: i32,
    readonly gid: i32,
    readonly home: string,
    readonly shell: string,
  ) {}
}

export class Group {
  constructor(
    readonly name: string,
    readonly gid: i32,
    readonly members: string[],
  ) {}
}

/** The lines of `path` that have `fieldCount` fields. */
function readTable(path: string, fieldCount: i32): string[][] {
  const text = readFile(path);
  const lines = text ? text.split("\n") : new Array<string>();
  const rows = new Array<string[]>();
  for (let i = 0; i < lines.length; i++) {
    const fields = trimEnd(lines[i]).split(":");
    if (fields.length == fieldCount) rows.push(fields);
  }
  return rows;
}

let users: Passwd[] | null = null;
let groups: Group[] | null = null;

/** Every user, as getpwent gives them one by one. */
export function getpwents(): Passwd[] {
  if (users) return users!;
  users = readTable("/etc/passwd", 7).map<Passwd>(
    (row: string[]): Passwd => new Passwd(row[0], i32.parse(row[2]), i32.parse(row[3]), row[5], row[6]),
  );
  return users!;
}

export function getgrents(): Group[] {
  if (groups) return groups!;
  groups = readTable("/etc/group", 4).map<Group>(
    (row: string[]): Group => new Group(row[0], i32.parse(row[2]), row[3].split(",")),
  );
  return groups!;
}

let nextUser = 0;
let nextGroup = 0;

/** The next user, or null after the last. */
export function getpwent(): Passwd | null {
  return nextUser < getpwents().length ? getpwents()[nextUser++] : null;
}

export function getgrent(): Group | null {
  return nextGroup < getgrents().length ? getgrents()[nextGroup++] : null;
}

export function getpwuid(uid: i32): Passwd | null {
  const all = getpwents();
  for (let i = 0; i < all.length; i++) if (all[i].uid == uid) return all[i];
  return null;
}

export function getgrgid(gid: i32): Group | null {
  const all = getgrents();
  for (let i = 0; i < all.length; i++) if (all[i].gid == gid) return all[i];
  return null;
}

export function getpwnam(name: string): Passwd | null {
  const all = getpwents();
  for (let i = 0; i < all.length; i++) if (all[i].name == name) return all[i];
  return null;
}

export function getgrnam(name: string): Group | null {
  const all = getgrents();
  for (let i = 0; i < all.length; i++) if (all[i].name == name) return all[i];
  return null;
}

/** The name, or else the number. */
export function userName(uid: i32): string {
  const user = getpwuid(uid);
  return user ? user.name : u32(uid).toString();
}

export function groupName(gid: i32): string {
  const group = getgrgid(gid);
  return group ? group.name : u32(gid).toString();
}

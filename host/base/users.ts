/** The two users that a machine has. */

export interface Identity {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
}

export type UserName = "user" | "root";

export const USERS: Readonly<Record<UserName, Identity>> = {
  root: { name: "root", uid: 0, gid: 0, home: "/root" },
  user: { name: "user", uid: 1000, gid: 1000, home: "/home/user" },
};

export function findUser(name: string): Identity {
  if (!Object.hasOwn(USERS, name))
    throw new TypeError(`unknown user "${name}": the users are "user" and "root"`);
  return USERS[name as UserName];
}

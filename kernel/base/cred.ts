export const ROOT_UID = 0;

/** Who is asking. Never changed once made, so processes share them freely. */
export class Credentials {
  constructor(
    readonly uid: i32,
    readonly gid: i32,
    /** Passes every permission check. True of root, and of the host acting for a user. */
    readonly privileged: bool,
  ) {}

  inGroup(gid: i32): bool {
    return gid == this.gid;
  }
}

export const ROOT_CREDENTIALS = new Credentials(ROOT_UID, 0, true);

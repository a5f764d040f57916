export const ROOT_UID = 0;

/** Who is asking. A copy is changed only before it is put to use, so processes share them freely. */
export class Credentials {
  realUid: i32;
  savedUid: i32;
  realGid: i32;
  savedGid: i32;
  /** The supplementary groups. */
  groups: i32[] = [];

  constructor(
    /** The effective ids, which are what permissions are checked against. */
    public uid: i32,
    public gid: i32,
    /** Passes every permission check. True of root, and of the host acting for a user. */
    public privileged: bool,
  ) {
    this.realUid = this.savedUid = uid;
    this.realGid = this.savedGid = gid;
  }

  inGroup(gid: i32): bool {
    return gid == this.gid || this.groups.includes(gid);
  }

  /** A copy with other effective ids. */
  actingAs(uid: i32, gid: i32): Credentials {
    const copy = new Credentials(uid, gid, uid == this.uid ? this.privileged : uid == ROOT_UID);
    copy.realUid = this.realUid;
    copy.savedUid = this.savedUid;
    copy.realGid = this.realGid;
    copy.savedGid = this.savedGid;
    copy.groups = this.groups;
    return copy;
  }
}

export const ROOT_CREDENTIALS = new Credentials(ROOT_UID, 0, true);

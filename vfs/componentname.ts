import { addressOf, Bytes, copyBytes, DOT, hashBytes, sameBytes } from "../kernel/base/bytes";
import { Credentials, ROOT_CREDENTIALS } from "../kernel/base/cred";
import { Vnode } from "./vnode";

/** Why a path is being looked up. */
export enum NameiOp {
  /** To use the file. It must exist. */
  LOOKUP,
  /** To make the name. It may be absent. */
  CREATE,
  /** To remove the name. It must exist. */
  DELETE,
  /** As either end of a rename. It may be absent, so that faults on the way to both are found first. */
  RENAME,
}

// What the caller of namei asks for.
/** Follow a symbolic link in the last component too. */
export const FOLLOW = 0x1;
/** Return the directory as well. */
export const WANTPARENT = 0x2;
/** Return the directory as well, locked. */
export const LOCKPARENT = 0x4;
/** Keep the last component out of the name cache, because it is about to change. */
export const NOCACHE = 0x8;
/** Refuse to leave the starting directory, by `..` or by an absolute path or link. */
export const BENEATH = 0x10;

// What namei finds out about each component.
export const ISLASTCN = 0x100;
export const ISDOT = 0x200;
export const ISDOTDOT = 0x400;
/** The path was nothing but slashes, so there is no last component. */
export const ISROOT = 0x800;
export const TRAILINGSLASH = 0x1000;
/** From the upper layer of a union: the name is absent, and so is whatever the lower layer has of it. */
export const ISWHITEOUT = 0x2000;
const FINDINGS = ISLASTCN | ISDOT | ISDOTDOT | ISROOT | TRAILINGSLASH;

/** One component of a path on its way to a file system, and the answer on its way back. */
export class ComponentName {
  op: NameiOp = NameiOp.LOOKUP;
  flags: i32 = 0;
  cred: Credentials = ROOT_CREDENTIALS;
  /** The address of the name, which is not terminated. */
  name: usize = 0;
  length: i32 = 0;
  hash: u32 = 0;
  /** The vnode that lookup found, or that a creating operation made. It carries a reference. */
  result: Vnode | null = null;

  setName(name: usize, length: i32): void {
    this.name = name;
    this.length = length;
    this.hash = hashBytes(name, length);
    this.flags &= ~FINDINGS;
    if (length == 0) this.flags |= ISROOT;
    else if (load<u8>(name) != DOT) return;
    else if (length == 1) this.flags |= ISDOT;
    else if (length == 2 && load<u8>(name + 1) == DOT) this.flags |= ISDOTDOT;
  }

  has(flags: i32): bool {
    return (this.flags & flags) != 0;
  }

  is(name: Bytes): bool {
    return name.length == this.length && sameBytes(addressOf(name), this.name, this.length);
  }

  /** The name as a decimal number with no leading zero, or -1. */
  toNumber(): i32 {
    const DIGITS_MAX = 9;
    const ZERO = 0x30;
    if (this.length > DIGITS_MAX || (this.length > 1 && load<u8>(this.name) == ZERO)) return -1;
    let value = 0;
    for (let i = 0; i < this.length; i++) {
      const digit = u32(load<u8>(this.name + i)) - ZERO;
      if (digit > 9) return -1;
      value = 10 * value + digit;
    }
    return value;
  }

  copyName(): Bytes {
    return copyBytes(this.name, this.length);
  }

  /** Hands `result` and its reference to the caller. */
  takeResult(): Vnode {
    const vp = this.result!;
    this.result = null;
    return vp;
  }
}

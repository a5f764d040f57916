/** Whose process this is. */
import { IdField, NGROUPS_MAX } from "../../../../abi/process";
import * as sys from "../../../generated/kwasi_v1";
import { check, counted, RESULT } from "../crt/errno";
import { getid } from "./process";

export function getuid(): i32 {
  return getid(IdField.RealUid);
}

export function geteuid(): i32 {
  return getid(IdField.EffectiveUid);
}

export function getgid(): i32 {
  return getid(IdField.RealGid);
}

export function getegid(): i32 {
  return getid(IdField.EffectiveGid);
}

/** Sets the real, effective and saved ids; -1 keeps one. */
export function setresuid(real: i32, effective: i32, saved: i32): i32 {
  return check(sys.setresuid(real, effective, saved));
}

export function setresgid(real: i32, effective: i32, saved: i32): i32 {
  return check(sys.setresgid(real, effective, saved));
}

/** The supplementary groups. */
export function getgroups(): i32[] {
  const groups = new Array<i32>(NGROUPS_MAX);
  groups.length = counted(sys.getgroups(groups.dataStart, NGROUPS_MAX * sizeof<i32>(), RESULT));
  return groups;
}

export function setgroups(groups: i32[]): i32 {
  return check(sys.setgroups(groups.dataStart, groups.length * sizeof<i32>()));
}

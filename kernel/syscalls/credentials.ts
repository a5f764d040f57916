/** System calls that read and change who a process is. */
import { Errno } from "../../abi/errno";
import { IdField, NGROUPS_MAX } from "../../abi/process";
import { copyin, copyout, copyout32 } from "../base/io/usermem";
import { blankRecord } from "../base/stack";
import { Process } from "../process/process";

const KEEP = -1;

export function sys_getids(proc: Process, ids: usize): Errno {
  const cred = proc.cred;
  const record = blankRecord(IdField.SIZEOF);
  store<i32>(record + IdField.Pid, proc.pid);
  store<i32>(record + IdField.ParentPid, proc.parentPid);
  store<i32>(record + IdField.RealUid, cred.realUid);
  store<i32>(record + IdField.EffectiveUid, cred.uid);
  store<i32>(record + IdField.SavedUid, cred.savedUid);
  store<i32>(record + IdField.RealGid, cred.realGid);
  store<i32>(record + IdField.EffectiveGid, cred.gid);
  store<i32>(record + IdField.SavedGid, cred.savedGid);
  return copyout(record, ids, IdField.SIZEOF);
}

/** Without privilege, each id may only become one of the three that the process has. */
function mayBecome(proc: Process, wanted: i32[], held: i32[]): bool {
  for (let i = 0; i < wanted.length; i++)
    if (wanted[i] != KEEP && !held.includes(wanted[i])) return proc.cred.privileged;
  return true;
}

export function sys_setresuid(proc: Process, real: i32, effective: i32, saved: i32): Errno {
  const old = proc.cred;
  if (!mayBecome(proc, [real, effective, saved], [old.realUid, old.uid, old.savedUid])) return Errno.EPERM;
  proc.cred = old.actingAs(effective == KEEP ? old.uid : effective, old.gid);
  if (real != KEEP) proc.cred.realUid = real;
  if (saved != KEEP) proc.cred.savedUid = saved;
  return Errno.OK;
}

export function sys_setresgid(proc: Process, real: i32, effective: i32, saved: i32): Errno {
  const old = proc.cred;
  if (!mayBecome(proc, [real, effective, saved], [old.realGid, old.gid, old.savedGid])) return Errno.EPERM;
  proc.cred = old.actingAs(old.uid, effective == KEEP ? old.gid : effective);
  if (real != KEEP) proc.cred.realGid = real;
  if (saved != KEEP) proc.cred.savedGid = saved;
  return Errno.OK;
}

export function sys_getgroups(proc: Process, buffer: usize, size: u32, count: usize): Errno {
  const groups = proc.cred.groups;
  if (size < u32(groups.length * sizeof<i32>())) return Errno.EINVAL;
  copyout(groups.dataStart, buffer, groups.length * sizeof<i32>());
  return copyout32(groups.length, count);
}

export function sys_setgroups(proc: Process, buffer: usize, size: u32): Errno {
  if (!proc.cred.privileged) return Errno.EPERM;
  if (size % sizeof<i32>() != 0 || size > u32(NGROUPS_MAX * sizeof<i32>())) return Errno.EINVAL;
  proc.cred = proc.cred.actingAs(proc.cred.uid, proc.cred.gid);
  proc.cred.groups = new Array<i32>(size / sizeof<i32>());
  return copyin(buffer, proc.cred.groups.dataStart, size);
}

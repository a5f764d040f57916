/** System calls on whole file systems. A guest can mount only those that need nothing of the host. */
import { Errno } from "../../abi/errno";
import { AT_FDCWD } from "../../abi/fcntl";
import { MNT_NODEV, MNT_NOSUID, MNT_RDONLY, StatfsField } from "../../abi/stat";
import { FOLLOW } from "../../vfs/componentname";
import {
  checkMountPoint,
  leadsToPermanentMount,
  Mount,
  mountOn,
  mounts,
  Space,
  unmount,
} from "../../vfs/mount";
import { TmpfsMount } from "../../vfs/tmpfs/mount";
import { NODE_COST } from "../../vfs/tmpfs/node";
import { UnionMount } from "../../vfs/unionfs/mount";
import { addressOf, textToBytes, bytesToText } from "../base/bytes";
import { diskQuota } from "../base/limits";
import { blankRecord, copyinBytes, copyout } from "../base/usermem";
import { makeDevfs } from "../dev/devices";
import { firstPath, lookupPath } from "../paths";
import { ProcfsMount } from "../proc/procfs";
import { Process } from "../process";

const TYPE_NAME_MAX = StatfsField.SIZEOF - StatfsField.TypeName;

/** Leaves the directory in `firstPath`, which the caller releases. */
export function findMountPoint(proc: Process, path: usize, length: u32): Errno {
  return lookupPath(proc, AT_FDCWD, path, length, FOLLOW) || checkMountPoint(firstPath.vp!);
}

/** Errors: EPERM, ENODEV for an unknown type, and findMountPoint's. */
export function sys_mount(
  proc: Process,
  type: usize,
  typeLength: u32,
  path: usize,
  length: u32,
  flags: i32,
): Errno {
  if (!proc.cred.privileged) return Errno.EPERM;
  if (flags & ~(MNT_RDONLY | MNT_NOSUID | MNT_NODEV)) return Errno.EINVAL;
  const typeName = bytesToText(copyinBytes(type, min<u32>(typeLength, TYPE_NAME_MAX)));
  const error = findMountPoint(proc, path, length) || mountNew(typeName, flags);
  firstPath.release();
  return error;
}

function mountNew(typeName: string, flags: i32): Errno {
  const vp = firstPath.vp!;
  // Either would hide changes from the host.
  if (vp.mount instanceof UnionMount || leadsToPermanentMount(vp)) return Errno.EPERM;
  if (typeName == "devfs") mountOn(vp, makeDevfs(flags));
  else if (typeName == "procfs") mountOn(vp, new ProcfsMount(flags));
  else if (typeName != "tmpfs") return Errno.ENODEV;
  else if (!diskQuota.charge(NODE_COST)) return Errno.ENOSPC;
  else mountOn(vp, new TmpfsMount(flags));
  return Errno.OK;
}

/** Errors: EPERM, EINVAL if `path` is not a mount point, EBUSY. */
export function sys_unmount(proc: Process, path: usize, length: u32, flags: i32): Errno {
  if (!proc.cred.privileged) return Errno.EPERM;
  const error = lookupPath(proc, AT_FDCWD, path, length, FOLLOW);
  if (error) return error;
  const vp = firstPath.vp!;
  firstPath.release();
  return flags != 0 || vp != vp.mount.root ? Errno.EINVAL : unmount(vp.mount);
}

export function sys_sync(_proc: Process): Errno {
  let firstError = Errno.OK;
  for (let i = 0; i < mounts.length; i++) {
    const error = mounts[i].sync();
    if (!firstError) firstError = error;
  }
  return firstError;
}

export function sys_fstatfs(proc: Process, fd: i32, statfs: usize): Errno {
  const file = proc.descriptors.file(fd);
  if (!file) return Errno.EBADF;
  const vp = file.vnode;
  return vp ? copyoutStatfs(vp.mount, statfs) : Errno.EINVAL;
}

export function sys_statfs(proc: Process, path: usize, length: u32, statfs: usize): Errno {
  const error =
    lookupPath(proc, AT_FDCWD, path, length, FOLLOW) || copyoutStatfs(firstPath.vp!.mount, statfs);
  firstPath.release();
  return error;
}

function copyoutStatfs(mount: Mount, user: usize): Errno {
  const space = new Space();
  const error = mount.statfs(space);
  if (error) return error;
  const record = blankRecord(StatfsField.SIZEOF);
  const typeName = textToBytes(mount.typeName);
  store<i64>(record + StatfsField.TotalBytes, space.totalBytes);
  store<i64>(record + StatfsField.FreeBytes, space.freeBytes);
  store<u32>(record + StatfsField.Dev, mount.fsid);
  store<u32>(record + StatfsField.Flags, mount.flags);
  memory.copy(record + StatfsField.TypeName, addressOf(typeName), typeName.length);
  return copyout(record, user, StatfsField.SIZEOF);
}

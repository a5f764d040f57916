/** System calls on whole file systems. A guest can mount only those that need nothing new of the host. */
import { Errno } from "../../../abi/errno";
import { AT_FDCWD } from "../../../abi/fcntl";
import { MNT_FORCE, MNT_NODEV, MNT_NOSUID, MNT_RDONLY, StatfsField, TYPE_NAME_SIZE } from "../../../abi/stat";
import { Disk } from "../../../vfs/block/disk";
import { FOLLOW } from "../../../vfs/componentname";
import { attachExt2 } from "../../../vfs/fs/ext2fs/attach";
import { TmpfsMount } from "../../../vfs/fs/tmpfs/mount";
import { NODE_COST } from "../../../vfs/fs/tmpfs/node";
import { UnionMount } from "../../../vfs/fs/unionfs/mount";
import { vrele } from "../../../vfs/lifecycle";
import {
  checkMountPoint,
  checkUnmount,
  leadsToPermanentMount,
  Mount,
  mountOn,
  mounts,
  Space,
  unmount,
} from "../../../vfs/mount";
import { Nameidata } from "../../../vfs/name/namei";
import { Vnode } from "../../../vfs/vnode";
import { addressOf, bytesToText, textToBytes } from "../../base/bytes";
import { copyinBytes, copyout } from "../../base/io/usermem";
import { diskQuota } from "../../base/limits";
import { blankRecord, local } from "../../base/stack";
import { makeDevfs } from "../../dev/devices";
import { hasDiskInUse } from "../../dev/disks";
import { Process } from "../../process/process";
import { ProcfsMount } from "../../procfs/procfs";
import { lookupPath } from "./paths";
import { revokeMount } from "./revoke";

/** The types of file system that are made from nothing. Each function returns null if there is no space. */
const makers = new Map<string, (flags: i32) => Mount | null>();

/** Lets root mount a new type of file system. */
export function vfs_attach(typeName: string, make: (flags: i32) => Mount | null): void {
  makers.set(typeName, make);
}

vfs_attach("devfs", (flags: i32): Mount | null => makeDevfs(flags));
vfs_attach("procfs", (flags: i32): Mount | null => new ProcfsMount(flags));
vfs_attach("tmpfs", (flags: i32): Mount | null =>
  diskQuota.charge(NODE_COST) ? new TmpfsMount(flags) : null,
);

/** Leaves the directory in `nd`, which the caller releases. */
export function findMountPoint(nd: Nameidata, proc: Process, path: usize, length: u32): Errno {
  return lookupPath(nd, proc, AT_FDCWD, path, length, FOLLOW) || checkMountPoint(nd.vp!);
}

/** Errors: EPERM, ENODEV for an unknown type or a source that is no disk, findMountPoint's and attachExt2's. */
export function sys_mount(
  proc: Process,
  type: usize,
  typeLength: u32,
  source: usize,
  sourceLength: u32,
  path: usize,
  length: u32,
  flags: i32,
): Errno {
  if (!proc.cred.privileged) return Errno.EPERM;
  if (flags & ~(MNT_RDONLY | MNT_NOSUID | MNT_NODEV)) return Errno.EINVAL;
  const typeName = bytesToText(copyinBytes(type, min<u32>(typeLength, TYPE_NAME_SIZE)));
  const nd = local<Nameidata>();
  let error = findMountPoint(nd, proc, path, length);
  if (error) {
    nd.release();
    return error;
  }
  const vp = nd.takeVnode();
  // Either would hide changes from the host.
  if (vp.mount instanceof UnionMount || leadsToPermanentMount(vp)) error = Errno.EPERM;
  else if (typeName == "ext2fs") error = mountDisk(proc, vp, source, sourceLength, flags);
  else error = mountNew(vp, typeName, flags);
  vrele(vp);
  return error;
}

function mountNew(vp: Vnode, typeName: string, flags: i32): Errno {
  if (!makers.has(typeName)) return Errno.ENODEV;
  const mount = makers.get(typeName)(flags);
  if (mount) mountOn(vp, mount);
  return mount ? Errno.OK : Errno.ENOSPC;
}

function mountDisk(proc: Process, vp: Vnode, source: usize, length: u32, flags: i32): Errno {
  const nd = local<Nameidata>();
  let error = lookupPath(nd, proc, AT_FDCWD, source, length, FOLLOW);
  if (error) return error;
  error = nd.vp instanceof Disk ? attachExt2(nd.vp as Disk, flags) : Errno.ENODEV;
  if (!error) mountOn(vp, (nd.vp as Disk).mounted!);
  nd.release();
  return error;
}

/** Errors: EPERM, EINVAL if `path` is not a mount point, EBUSY; EIO if changes would be lost, unless it is forced. */
export function sys_unmount(proc: Process, path: usize, length: u32, flags: i32): Errno {
  if (!proc.cred.privileged) return Errno.EPERM;
  const nd = local<Nameidata>();
  let error = lookupPath(nd, proc, AT_FDCWD, path, length, FOLLOW);
  if (error) return error;
  const mount = nd.vp!.mount;
  const isMountPoint = nd.vp == mount.root;
  nd.release();
  if (flags & ~MNT_FORCE || !isMountPoint) return Errno.EINVAL;
  error = hasDiskInUse(mount) ? Errno.EBUSY : checkUnmount(mount);
  if (error) return error;
  if (flags & MNT_FORCE) revokeMount(mount);
  else error = mount.sync();
  return error || unmount(mount);
}

export function sys_sync(_proc: Process): Errno {
  let firstError = Errno.OK;
  for (let i = 0; i < mounts.length; i++) {
    const error = mounts[i].sync();
    if (error == Errno.WouldSleep) return error;
    if (!firstError) firstError = error;
  }
  return firstError;
}

export function sys_fstatfs(proc: Process, fd: i32, statfs: usize): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const vp = file.vnode;
  return vp ? copyoutStatfs(vp.mount, statfs) : Errno.EINVAL;
}

export function sys_statfs(proc: Process, path: usize, length: u32, statfs: usize): Errno {
  const nd = local<Nameidata>();
  const error = lookupPath(nd, proc, AT_FDCWD, path, length, FOLLOW) || copyoutStatfs(nd.vp!.mount, statfs);
  nd.release();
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
  store<i64>(record + StatfsField.TotalFiles, space.totalFiles);
  store<i64>(record + StatfsField.FreeFiles, space.freeFiles);
  store<u32>(record + StatfsField.BlockSize, space.blockSize);
  store<u32>(record + StatfsField.Dev, mount.fsid);
  store<u32>(record + StatfsField.Flags, mount.flags);
  memory.copy(record + StatfsField.TypeName, addressOf(typeName), typeName.length);
  return copyout(record, user, StatfsField.SIZEOF);
}

/** The calls that only the host can make: those that grant a process something, or take it away. */
import { Errno } from "../../abi/errno";
import { AT_FDCWD, O_RDONLY } from "../../abi/fcntl";
import { MountMode, WASM_PAGE_SIZE } from "../../abi/host";
import { FileType, MNT_RDONLY, S_IFMT_SHIFT } from "../../abi/stat";
import { FOLLOW } from "../../vfs/componentname";
import { attachExt2 } from "../../vfs/fs/ext2fs/attach";
import { HostfsMount } from "../../vfs/fs/hostfs/mount";
import { TarfsMount } from "../../vfs/fs/tarfs/mount";
import { NODE_COST, TmpfsFile } from "../../vfs/fs/tmpfs/node";
import { UnionMount } from "../../vfs/fs/unionfs/mount";
import { vflush } from "../../vfs/lifecycle";
import { Mount, mountOn } from "../../vfs/mount";
import { Nameidata } from "../../vfs/name/namei";
import { Vnode } from "../../vfs/vnode";
import { copyinBytes, copyout32 } from "../base/io/usermem";
import { diskQuota, openFileQuota } from "../base/limits";
import { local } from "../base/stack";
import { attachDisk } from "../dev/disks";
import { HostStream } from "../dev/hoststream";
import { Anonymous } from "../file/anonymous";
import { NO_DESCRIPTOR } from "../file/descriptors";
import { openVnode } from "../file/open";
import { exitProcess } from "../process/exit";
import { Process } from "../process/process";
import { findMountPoint } from "./fs/mount";
import { sys_mknodat } from "./fs/names";
import { lookupPath } from "./fs/paths";

/** In both, the files will appear to belong to the caller. */
export function sys_mount_hostfs(proc: Process, path: usize, length: u32, root: i32, mode: MountMode): Errno {
  const nd = local<Nameidata>();
  let error = findMountPoint(nd, proc, path, length);
  if (!error) {
    const mount = new HostfsMount(mode == MountMode.ReadWrite ? 0 : MNT_RDONLY, proc.cred);
    error = mount.attach(root) || mountForHost(nd.vp!, mount, mode);
  }
  nd.release();
  return error;
}

export function sys_mount_tarfs(
  proc: Process,
  path: usize,
  length: u32,
  blob: i32,
  size: u32,
  mode: MountMode,
): Errno {
  const nd = local<Nameidata>();
  let error = findMountPoint(nd, proc, path, length);
  if (!error && !diskQuota.charge(NODE_COST)) error = Errno.ENOSPC;
  if (!error) {
    const mount = new TarfsMount(proc.cred);
    error = mount.load(blob, size) || mountForHost(nd.vp!, mount, mode);
    if (error) vflush(mount);
  }
  nd.release();
  return error;
}

/** Root may unmount a disk, and mount it again, unless it lies under a union. */
export function sys_mount_disk(proc: Process, path: usize, length: u32, size: i64, mode: MountMode): Errno {
  const nd = local<Nameidata>();
  let error = findMountPoint(nd, proc, path, length);
  if (!error) {
    const disk = attachDisk(size, mode != MountMode.ReadWrite);
    error = attachExt2(disk, 0) || mountForHost(nd.vp!, disk.mounted!, mode);
    if (!error) disk.mounted!.isPermanent = false;
  }
  nd.release();
  return error;
}

function mountForHost(vp: Vnode, mount: Mount, mode: MountMode): Errno {
  if (mode == MountMode.CopyOnWrite) {
    if (!diskQuota.charge(NODE_COST)) return Errno.ENOSPC;
    mount = new UnionMount(mount);
  }
  mount.isPermanent = true;
  mountOn(vp, mount);
  return Errno.OK;
}

/** Errors: EINVAL unless `path` is the root of a union. */
export function sys_open_lower(proc: Process, path: usize, length: u32, opened: usize): Errno {
  const fd = proc.descriptors.lowestFree();
  if (fd == NO_DESCRIPTOR) return Errno.EMFILE;
  const nd = local<Nameidata>();
  let error = lookupPath(nd, proc, AT_FDCWD, path, length, FOLLOW);
  if (error) return error;
  const vp = nd.vp!;
  const isUnion = vp.mount instanceof UnionMount && vp == vp.mount.root;
  error = isUnion
    ? openVnode(proc.descriptors, (vp.mount as UnionMount).lower.root!, O_RDONLY, fd)
    : Errno.EINVAL;
  nd.release();
  return error || copyout32(fd, opened);
}

export function sys_reserve_memory(proc: Process, pages: u32, more: u32): Errno {
  return proc.setMemory((i64(pages) + i64(more)) * WASM_PAGE_SIZE) ? Errno.OK : Errno.ENOMEM;
}

/** Errors: mknod's, and EINVAL if the file that it has made is not tmpfs's. */
export function sys_make_blob_file(
  proc: Process,
  path: usize,
  length: u32,
  mode: i32,
  blob: i32,
  size: u32,
): Errno {
  const nd = local<Nameidata>();
  const regular = (FileType.Regular << S_IFMT_SHIFT) | mode;
  const error =
    sys_mknodat(proc, AT_FDCWD, path, length, regular, 0) || lookupPath(nd, proc, AT_FDCWD, path, length, 0);
  if (error) return error;
  const vp = nd.vp!;
  const isTmpfs = vp instanceof TmpfsFile;
  if (isTmpfs) (vp as TmpfsFile).becomeHostsFile(blob, size);
  nd.release();
  return isTmpfs ? Errno.OK : Errno.EINVAL;
}

export function sys_open_stream(
  proc: Process,
  stream: i32,
  flags: i32,
  isTerminal: i32,
  opened: usize,
): Errno {
  const fd = proc.descriptors.lowestFree();
  if (fd == NO_DESCRIPTOR) return Errno.EMFILE;
  if (!openFileQuota.charge(1)) return Errno.ENFILE;
  proc.descriptors.install(
    fd,
    new HostStream(stream, new Anonymous(proc.cred), flags, isTerminal != 0),
    false,
  );
  return copyout32(fd, opened);
}

export function sys_set_arguments(
  proc: Process,
  args: usize,
  argsSize: u32,
  environment: usize,
  environmentSize: u32,
): Errno {
  proc.args = copyinBytes(args, argsSize);
  proc.environment = copyinBytes(environment, environmentSize);
  return Errno.OK;
}

export function sys_confine(proc: Process): Errno {
  proc.confined = true;
  return Errno.OK;
}

export function sys_crash(proc: Process, signal: i32): Errno {
  return exitProcess(proc, 0, signal);
}

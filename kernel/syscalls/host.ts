/** The calls that only the host can make: those that grant a process something, or take it away. */
import { Errno } from "../../abi/errno";
import { WASM_PAGE_SIZE } from "../../abi/host";
import { HostfsMount } from "../../vfs/hostfs/mount";
import { mountOn } from "../../vfs/mount";
import { TmpfsFile } from "../../vfs/tmpfs/node";
import { openFileQuota } from "../base/limits";
import { copyinBytes, copyout32 } from "../base/usermem";
import { NO_DESCRIPTOR } from "../descriptors";
import { exitProcess } from "../exit";
import { HostStream } from "../hoststream";
import { firstPath } from "../paths";
import { Anonymous } from "../pipe";
import { Process } from "../process";
import { findMountPoint } from "./mount";

/** The files will appear to belong to the caller. */
export function sys_mount_hostfs(proc: Process, path: usize, length: u32, root: i32, flags: i32): Errno {
  const mount = new HostfsMount(flags, proc.cred);
  let error = findMountPoint(proc, path, length);
  if (!error) error = mount.attach(root);
  if (!error) mountOn(firstPath.vp!, mount);
  firstPath.release();
  return error;
}

export function sys_reserve_memory(proc: Process, pages: u32, more: u32): Errno {
  const PAGES_MAX = 65536;
  const total = i64(pages) + i64(more);
  return total <= PAGES_MAX && proc.setMemory(total * WASM_PAGE_SIZE) ? Errno.OK : Errno.ENOMEM;
}

export function sys_attach_blob(proc: Process, fd: i32, blob: i32, size: u32): Errno {
  const file = proc.descriptors.file(fd);
  if (!file) return Errno.EBADF;
  if (!(file.vnode instanceof TmpfsFile)) return Errno.EINVAL;
  (file.vnode as TmpfsFile).attachBlob(blob, size);
  return Errno.OK;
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

export function sys_preopen(proc: Process, fd: i32, name: usize, length: u32, kind: i32): Errno {
  const slot = proc.descriptors.slot(fd);
  if (!slot) return Errno.EBADF;
  slot.preopenName = copyinBytes(name, length);
  slot.preopenKind = kind;
  return Errno.OK;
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

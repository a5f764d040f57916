/** mmap, msync and munmap. A program's memory is its own to lay out, so libc chooses the region. */
import { Errno } from "../../abi/errno";
import { O_APPEND } from "../../abi/fcntl";
import {
  MAP_ALIGNMENT,
  MAP_PRIVATE,
  MAP_SHARED,
  MS_ASYNC,
  MS_INVALIDATE,
  MS_SYNC,
  PROT_EXEC,
  PROT_READ,
  PROT_WRITE,
} from "../../abi/mman";
import { dropSetId } from "../../vfs/permissions";
import { Vnode } from "../../vfs/vnode";
import { VOP_FSYNC, VOP_LOCK, VOP_UNLOCK } from "../../vfs/vop";
import { VOP_MMAP } from "../../vfs/vop-storage";
import { Direction, Uio } from "../base/io/uio";
import { isUserRange } from "../base/io/usermem";
import { FILE_SIZE_MAX } from "../base/limits";
import { curthread } from "../base/sched/thread";
import { Process } from "../process/process";
import { Mapping, transferPages } from "../vm/mapping";

/** Errors: EBADF, EINVAL, EFAULT, EOVERFLOW, EACCES for the wrong access mode, ENODEV for the wrong kind of file, ENOMEM. */
export function sys_mmap(
  proc: Process,
  start: usize,
  length: u32,
  protection: i32,
  flags: i32,
  fd: i32,
  offset: i64,
): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  if (protection & ~(PROT_READ | PROT_WRITE | PROT_EXEC)) return Errno.EINVAL;
  if (flags != MAP_SHARED && flags != MAP_PRIVATE) return Errno.EINVAL;
  if (i32(length) <= 0 || offset < 0 || offset % MAP_ALIGNMENT) return Errno.EINVAL;
  if (!isRegion(start, length)) return Errno.EFAULT;
  if (offset > FILE_SIZE_MAX) return Errno.EOVERFLOW;

  const writes = flags == MAP_SHARED && (protection & PROT_WRITE) != 0;
  if (!file.readable || (writes && (!file.writable || file.flags & O_APPEND))) return Errno.EACCES;
  const vp = file.vnode;
  if (!vp) return Errno.ENODEV;
  let error =
    VOP_MMAP(vp, protection) ||
    proc.mappings.unmap(start, start + length) ||
    fillMapping(vp, offset, start, length);
  if (error || flags == MAP_PRIVATE) return error;

  VOP_LOCK(vp);
  if (writes) error = dropSetId(vp, proc.cred);
  VOP_UNLOCK(vp);
  if (error) return error;
  const mapping = Mapping.create(file, offset, start, length, writes);
  if (!mapping) return Errno.ENOMEM;
  proc.mappings.mappings.push(mapping);
  return Errno.OK;
}

/** A large file may sleep many times. Each repeat passes over what has been read. */
function fillMapping(vp: Vnode, offset: i64, start: usize, length: u32): Errno {
  const call = curthread.call;
  const uio = Uio.at(offset);
  uio.setUserBuffer(Direction.Read, start, length);
  uio.skip(call.transferred);
  const error = transferPages(vp, uio);
  call.transferred = uio.moved;
  return error;
}

/** Brings the shared mappings in a region and their files level, in both directions, whatever the flags. */
export function sys_msync(proc: Process, start: usize, length: u32, flags: i32): Errno {
  if (flags & ~(MS_ASYNC | MS_INVALIDATE | MS_SYNC) || (flags & MS_ASYNC && flags & MS_SYNC))
    return Errno.EINVAL;
  if (!isRegion(start, length)) return Errno.ENOMEM;
  const mappings = proc.mappings.mappings;
  for (let i = 0; i < mappings.length; i++) {
    const mapping = mappings[i];
    const from = max(start, mapping.start);
    const to = min(start + length, mapping.end);
    if (from >= to) continue;
    let error = mapping.writeBack(from, to) || mapping.refresh(from, to);
    if (!error && flags & MS_SYNC) error = VOP_FSYNC(mapping.file.vnode!);
    if (error) return error;
  }
  return Errno.OK;
}

export function sys_munmap(proc: Process, start: usize, length: u32): Errno {
  return length == 0 || !isRegion(start, length) ? Errno.EINVAL : proc.mappings.unmap(start, start + length);
}

/** It lies in the process's memory, and its end has an address. */
function isRegion(start: usize, length: u32): bool {
  return isUserRange(start, length) && start + length >= start;
}

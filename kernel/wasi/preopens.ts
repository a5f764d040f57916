/** Preopens: the directories that a WASI program is handed, and how it finds them. */
import { Errno } from "../../abi/errno";
import { PreopenKind } from "../../abi/host";
import { PREOPEN_DIRECTORY, PrestatField } from "../../abi/wasi";
import { addressOf, Bytes, textToBytes } from "../base/bytes";
import { copyinBytes, copyout } from "../base/io/usermem";
import { blankRecord } from "../base/stack";
import { Process } from "../process/process";
import { annotationOf, WasiAnnotation } from "./annotation";

export function sys_preopen(proc: Process, fd: i32, name: usize, length: u32, kind: PreopenKind): Errno {
  const slot = proc.descriptors.slot(fd);
  if (!slot) return Errno.EBADF;
  const old = annotationOf(slot);
  slot.annotation = new WasiAnnotation(
    old.droppedRights,
    old.droppedInheriting,
    old.isGuess,
    copyinBytes(name, length),
    kind,
  );
  return Errno.OK;
}

/** A tag that no libc knows, and that wasi-libc and Go pass over. */
const PREOPEN_OTHER = 1;

export function sys_fd_prestat_get(proc: Process, fd: i32, prestat: usize): Errno {
  const name = nameOf(proc, fd);
  if (!name) return Errno.EBADF;
  const isPreopen = annotationOf(proc.descriptors.slot(fd)!).preopenName != null;
  const record = blankRecord(PrestatField.SIZEOF);
  store<u8>(record + PrestatField.Tag, isPreopen ? PREOPEN_DIRECTORY : PREOPEN_OTHER);
  store<u32>(record + PrestatField.NameLength, name.length);
  return copyout(record, prestat, PrestatField.SIZEOF);
}

/**
 * A program finds its preopens by counting up from 3 until it gets EBADF. A descriptor that it has inherited may
 * lie among them, and must not end the count. Zig's library asks for its name too, whatever the tag.
 */
function nameOf(proc: Process, fd: i32): Bytes | null {
  const slot = proc.descriptors.slot(fd);
  if (!slot) return null;
  const name = annotationOf(slot).preopenName;
  return name || !liesAmongPreopens(proc, fd) ? name : textToBytes(`/dev/fd/${fd}`);
}

const FIRST_PREOPEN = 3;

function liesAmongPreopens(proc: Process, fd: i32): bool {
  for (let slot = proc.descriptors.slot(fd), next = fd + 1; slot; slot = proc.descriptors.slot(next++)) {
    if (annotationOf(slot).preopenName) return fd >= FIRST_PREOPEN;
  }
  return false;
}

export function sys_fd_prestat_dir_name(proc: Process, fd: i32, buffer: usize, size: u32): Errno {
  const name = nameOf(proc, fd);
  if (!name) return Errno.EBADF;
  return size < u32(name.length) ? Errno.ENAMETOOLONG : copyout(addressOf(name), buffer, name.length);
}

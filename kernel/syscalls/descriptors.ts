/** System calls that copy, change and close descriptors, and pipe2. */
import { Errno } from "../../abi/errno";
import {
  F_DUPFD,
  F_DUPFD_CLOEXEC,
  F_GETFD,
  F_GETFL,
  F_GETLK,
  F_SETFD,
  F_SETFL,
  F_SETLK,
  F_SETLKW,
  FD_CLOEXEC,
  O_CLOEXEC,
  O_NONBLOCK,
  O_RDONLY,
  O_WRONLY,
} from "../../abi/fcntl";
import { copyout32 } from "../base/io/usermem";
import { openFileQuota } from "../base/limits";
import { Anonymous } from "../file/anonymous";
import { Descriptor, NO_DESCRIPTOR } from "../file/descriptors";
import { STATUS_FLAGS } from "../file/file";
import { Pipe, PipeFile } from "../ipc/pipe";
import { Process } from "../process/process";
import { lockRange } from "./locks";

export function sys_close(proc: Process, fd: i32): Errno {
  return proc.descriptors.close(fd);
}

export function sys_dup3(proc: Process, from: i32, to: i32, flags: i32): Errno {
  const source = proc.descriptors.slot(from);
  if (!source || u32(to) >= u32(proc.descriptors.limit)) return Errno.EBADF;
  if (from == to || flags & ~O_CLOEXEC) return Errno.EINVAL;
  proc.descriptors.duplicate(source, to, flags != 0);
  return Errno.OK;
}

export function sys_pipe2(proc: Process, fds: usize, flags: i32): Errno {
  if (flags & ~(O_CLOEXEC | O_NONBLOCK)) return Errno.EINVAL;
  const descriptors = proc.descriptors;
  const readFd = descriptors.lowestFree();
  const writeFd = descriptors.lowestFree(readFd + 1);
  if (writeFd == NO_DESCRIPTOR) return Errno.EMFILE;
  if (!openFileQuota.charge(2)) return Errno.ENFILE;

  const pipe = new Pipe();
  const attributes = new Anonymous(proc.cred);
  const closeOnExec = (flags & O_CLOEXEC) != 0;
  descriptors.install(readFd, new PipeFile(pipe, attributes, flags | O_RDONLY), closeOnExec);
  descriptors.install(writeFd, new PipeFile(pipe, attributes, flags | O_WRONLY), closeOnExec);
  copyout32(readFd, fds);
  return copyout32(writeFd, fds + sizeof<i32>());
}

export function sys_fcntl(proc: Process, fd: i32, command: i32, argument: i32, result: usize): Errno {
  const slot = proc.descriptors.use(fd);
  if (!slot) return Errno.EBADF;
  const file = slot.file!;
  copyout32(0, result);
  switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
      return duplicateFrom(proc, slot, argument, command == F_DUPFD_CLOEXEC, result);
    case F_GETFD:
      return copyout32(slot.closeOnExec ? FD_CLOEXEC : 0, result);
    case F_SETFD:
      slot.closeOnExec = (argument & FD_CLOEXEC) != 0;
      return Errno.OK;
    case F_GETFL:
      return copyout32(file.flags, result);
    case F_SETFL:
      file.flags = (file.flags & ~STATUS_FLAGS) | (argument & STATUS_FLAGS);
      return Errno.OK;
    case F_GETLK:
    case F_SETLK:
    case F_SETLKW:
      return lockRange(proc, file, command, usize(argument));
    default:
      return file.fcntl(command, argument);
  }
}

function duplicateFrom(
  proc: Process,
  source: Descriptor,
  minimum: i32,
  closeOnExec: bool,
  result: usize,
): Errno {
  if (u32(minimum) >= u32(proc.descriptors.limit)) return Errno.EINVAL;
  const fd = proc.descriptors.lowestFree(minimum);
  if (fd == NO_DESCRIPTOR) return Errno.EMFILE;
  proc.descriptors.duplicate(source, fd, closeOnExec);
  return copyout32(fd, result);
}

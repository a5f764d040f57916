/** WASI's calls on sockets, of which there are none. */
import { Errno } from "../../abi/errno";
import { Process } from "../process/process";

function notASocket(proc: Process, fd: i32): Errno {
  return proc.descriptors.file(fd) ? Errno.ENOTSOCK : Errno.EBADF;
}

export function sys_sock_accept(proc: Process, fd: i32, _flags: i32, _accepted: usize): Errno {
  return notASocket(proc, fd);
}

export function sys_sock_recv(
  proc: Process,
  fd: i32,
  _iovecs: usize,
  _count: u32,
  _flags: i32,
  _moved: usize,
  _outFlags: usize,
): Errno {
  return notASocket(proc, fd);
}

export function sys_sock_send(
  proc: Process,
  fd: i32,
  _iovecs: usize,
  _count: u32,
  _flags: i32,
  _moved: usize,
): Errno {
  return notASocket(proc, fd);
}

export function sys_sock_shutdown(proc: Process, fd: i32, _how: i32): Errno {
  return notASocket(proc, fd);
}

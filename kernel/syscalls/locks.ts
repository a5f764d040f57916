/** The two faces of advisory locking: fcntl's, by process and range, and flock's, by open file. */
import { Errno } from "../../abi/errno";
import {
  F_GETLK,
  F_RDLCK,
  F_SETLK,
  F_UNLCK,
  F_WRLCK,
  FlockField,
  LOCK_EX,
  LOCK_NB,
  LOCK_SH,
  LOCK_UN,
  SEEK_END,
  SEEK_SET,
} from "../../abi/fcntl";
import { END_OF_FILE, LockMode, LockRequest, RecordLock, releaseLocks } from "../../vfs/lockf";
import { VOP_ADVLOCK } from "../../vfs/vop";
import { copyin, copyout } from "../base/io/usermem";
import { curthread } from "../base/sched/thread";
import { blankRecord } from "../base/stack";
import { OpenFile } from "../file/file";
import { VnodeFile } from "../file/vnodefile";
import { Process } from "../process/process";
import { resolveOffset } from "./io";

/** F_GETLK, F_SETLK and F_SETLKW. `user` is the address of a `struct flock`. */
export function lockRange(proc: Process, file: OpenFile, command: i32, user: usize): Errno {
  const vp = file.vnode;
  if (!vp) return Errno.EINVAL;
  // The range was fixed before the sleep. The offset or the size may have changed since.
  const earlier = curthread.call.find<LockRequest>();
  if (earlier) return VOP_ADVLOCK(vp, earlier);

  const flock = blankRecord(FlockField.SIZEOF);
  let error = copyin(user, flock, FlockField.SIZEOF);
  if (!error && load<i16>(flock + FlockField.Whence) == SEEK_END) error = file.refresh();
  if (error) return error;
  const wanted = parseFlock(proc, file, flock);
  if (!wanted || (command == F_GETLK && wanted.type == F_UNLCK)) return Errno.EINVAL;

  if (command == F_GETLK) {
    const test = new LockRequest(wanted, LockMode.Test);
    error = VOP_ADVLOCK(vp, test);
    describeBlocker(test.blocker, flock);
    return error ? error : copyout(flock, user, FlockField.SIZEOF);
  }
  if ((wanted.type == F_RDLCK && !file.readable) || (wanted.type == F_WRLCK && !file.writable))
    return Errno.EBADF;
  const request = new LockRequest(wanted, command == F_SETLK ? LockMode.Try : LockMode.Wait);
  error = VOP_ADVLOCK(vp, request);
  if (error == Errno.WouldSleep) curthread.call.keep(request);
  return error;
}

/** Null if the type or the range makes no sense. A negative length counts back from the start. */
function parseFlock(proc: Process, file: OpenFile, flock: usize): RecordLock | null {
  const type: i32 = load<i16>(flock + FlockField.Type);
  const length = load<i64>(flock + FlockField.Length);
  const start = resolveOffset(
    file,
    load<i64>(flock + FlockField.Start),
    load<i16>(flock + FlockField.Whence),
  );
  const first = length < 0 ? start + length : start;
  const last = length == 0 ? END_OF_FILE : length < 0 ? start - 1 : start + length - 1;
  if (start < 0 || first < 0 || last < first) return null;
  if (type != F_RDLCK && type != F_WRLCK && type != F_UNLCK) return null;
  return new RecordLock(proc.lockOwner, type, first, last);
}

function describeBlocker(lock: RecordLock | null, flock: usize): void {
  store<i16>(flock + FlockField.Type, lock ? lock.type : F_UNLCK);
  if (!lock) return;
  store<i64>(flock + FlockField.Start, lock.first);
  store<i64>(flock + FlockField.Length, lock.last == END_OF_FILE ? 0 : lock.last - lock.first + 1);
  store<i32>(flock + FlockField.Pid, lock.owner.pid);
  store<i16>(flock + FlockField.Whence, SEEK_SET);
}

export function sys_flock(proc: Process, fd: i32, operation: i32): Errno {
  const file = proc.descriptors.useFile(fd);
  if (!file) return Errno.EBADF;
  const vp = file.vnode;
  if (!vp) return Errno.ENOTSUP;
  const kind = operation & ~LOCK_NB;
  if (kind != LOCK_SH && kind != LOCK_EX && kind != LOCK_UN) return Errno.EINVAL;

  const owner = (file as VnodeFile).lockOwner;
  const type = kind == LOCK_SH ? F_RDLCK : kind == LOCK_EX ? F_WRLCK : F_UNLCK;
  const mode = operation & LOCK_NB ? LockMode.Try : LockMode.Wait;
  const request = new LockRequest(new RecordLock(owner, type, 0, END_OF_FILE), mode);
  const error = VOP_ADVLOCK(vp, request);
  // Two holders of a shared lock who both wait to upgrade it would wait for ever.
  if (error == Errno.WouldSleep && request.blocker) releaseLocks(vp, owner);
  return error;
}

/** System calls about a process: its program, its place among the others, and its limits. */
import { Errno } from "../../abi/errno";
import { AT_FDCWD } from "../../abi/fcntl";
import { ARG_MAX } from "../../abi/limits";
import { NICE_MAX, NICE_MIN, Resource, RLIM_INFINITY } from "../../abi/process";
import { ACCESSPERMS } from "../../abi/stat";
import { Nameidata } from "../../vfs/name/namei";
import { copyinBytes, copyout32, copyout64 } from "../base/io/usermem";
import { FILE_SIZE_MAX } from "../base/limits";
import { yieldProcessor } from "../base/sched/scheduler";
import { chargeWork, preemptionIsDue, TICK_WORK } from "../base/sched/slice";
import { curthread } from "../base/sched/thread";
import { local } from "../base/stack";
import { execve } from "../process/exec";
import { findGuest, Process } from "../process/process";
import { findGroup, joinGroup, sessionOf, startGroup, startSession } from "../process/session";
import { preparePath } from "./fs/paths";

export function sys_umask(proc: Process, mask: i32, previous: usize): Errno {
  const old = proc.umask;
  proc.umask = mask & ACCESSPERMS;
  return copyout32(old, previous);
}

export function sys_execve(
  proc: Process,
  path: usize,
  length: u32,
  args: usize,
  argsSize: u32,
  environment: usize,
  environmentSize: u32,
): Errno {
  if (u64(argsSize) + environmentSize > u64(ARG_MAX)) return Errno.E2BIG;
  const nd = local<Nameidata>();
  const error = preparePath(nd, proc, AT_FDCWD, path, length);
  return error || execve(proc, nd, copyinBytes(args, argsSize), copyinBytes(environment, environmentSize));
}

export function sys_sched_tick(_proc: Process): Errno {
  if (curthread.call.resumed) return Errno.OK;
  chargeWork(TICK_WORK);
  return preemptionIsDue() ? yieldProcessor() : Errno.OK;
}

export function sys_getpgid(proc: Process, pid: i32, result: usize): Errno {
  const target = findGuest(proc, pid);
  return target ? copyout32(target.group!.pgid, result) : Errno.ESRCH;
}

export function sys_getsid(proc: Process, pid: i32, result: usize): Errno {
  const target = findGuest(proc, pid);
  return target ? copyout32(sessionOf(target).sid, result) : Errno.ESRCH;
}

/** A shell calls this in both parent and child, since either may run first. */
export function sys_setpgid(proc: Process, pid: i32, pgid: i32): Errno {
  if (pgid < 0) return Errno.EINVAL;
  const target = findGuest(proc, pid);
  if (!target || (target != proc && target.parent != proc)) return Errno.ESRCH;
  const session = sessionOf(proc);
  if (sessionOf(target) != session || session.sid == target.pid) return Errno.EPERM;
  if (target != proc && target.hasExeced) return Errno.EACCES;

  if (pgid == 0) pgid = target.pid;
  const group = findGroup(pgid);
  if (group ? group.session != session : pgid != target.pid) return Errno.EPERM;
  if (group) joinGroup(target, group);
  else startGroup(target, session);
  return Errno.OK;
}

/** Errors: EPERM for the leader of a group, whose other members would be left in another session. */
export function sys_setsid(proc: Process): Errno {
  if (findGroup(proc.pid)) return Errno.EPERM;
  startSession(proc);
  return Errno.OK;
}

export function sys_getpriority(proc: Process, pid: i32, result: usize): Errno {
  const target = findGuest(proc, pid);
  return target ? copyout32(target.nice, result) : Errno.ESRCH;
}

export function sys_setpriority(proc: Process, pid: i32, nice: i32): Errno {
  const target = findGuest(proc, pid);
  if (!target) return Errno.ESRCH;
  const cred = proc.cred;
  if (!cred.privileged && cred.uid != target.cred.uid && cred.uid != target.cred.realUid) return Errno.EPERM;
  if (!cred.privileged && nice < target.nice) return Errno.EACCES;
  target.nice = max(NICE_MIN, min(nice, NICE_MAX));
  return Errno.OK;
}

export function sys_getrusage(proc: Process, ofChildren: i32, time: usize): Errno {
  return copyout64(ofChildren ? proc.childrenCpuTime : proc.cpuTime, time);
}

export function sys_getrlimit(proc: Process, resource: Resource, hard: i32, result: usize): Errno {
  if (u32(resource) >= u32(Resource.COUNT)) return Errno.EINVAL;
  if (hard) return copyout64(proc.hardLimits[resource], result);
  if (resource == Resource.Descriptors) return copyout64(proc.descriptors.limit, result);
  return copyout64(proc.fileSizeLimit < FILE_SIZE_MAX ? proc.fileSizeLimit : RLIM_INFINITY, result);
}

/** Limits are compared as unsigned numbers, which makes RLIM_INFINITY the greatest. */
export function sys_setrlimit(proc: Process, resource: Resource, soft: i64, hard: i64): Errno {
  if (u32(resource) >= u32(Resource.COUNT) || u64(soft) > u64(hard)) return Errno.EINVAL;
  if (u64(hard) > u64(proc.hardLimits[resource])) return Errno.EPERM;
  proc.hardLimits[resource] = hard;
  if (resource == Resource.Descriptors) proc.descriptors.limit = i32(soft);
  else proc.fileSizeLimit = i64(min<u64>(soft, FILE_SIZE_MAX));
  return Errno.OK;
}

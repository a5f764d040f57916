/**
 * Running a program.
 *
 * The kernel decides whether the file may run, follows any #! line, and makes the process ready.
 * It then leaves the module open for the host's loader, which reads it with ordinary system calls,
 * much as a dynamic linker would. A module that turns out to be unusable ends the process with status 126.
 */
import { Errno } from "../../abi/errno";
import { FREAD, X_OK } from "../../abi/fcntl";
import { ARG_MAX } from "../../abi/limits";
import { FileType, MNT_NOSUID, S_ISGID, S_ISUID } from "../../abi/stat";
import { FOLLOW, NameiOp } from "../../vfs/componentname";
import { namei, Nameidata } from "../../vfs/name/namei";
import { setIdBits } from "../../vfs/permissions";
import { Vnode } from "../../vfs/vnode";
import { VOP_ACCESS, VOP_LOCK, VOP_READ, VOP_UNLOCK } from "../../vfs/vop";
import { addressOf, Bytes, copyBytes } from "../base/bytes";
import * as host from "../base/host";
import { Direction, Uio } from "../base/io/uio";
import { INTERPRETER_LINE_MAX, INTERPRETERS_MAX, memoryQuota } from "../base/limits";
import { enqueue } from "../base/sched/scheduler";
import { curthread } from "../base/sched/thread";
import { alloca } from "../base/stack";
import { retireUnprivilegedTracer } from "../base/trace/tracer";
import { NO_DESCRIPTOR } from "../file/descriptors";
import { openForFile } from "../file/open";
import { VnodeFile } from "../file/vnodefile";
import { saveMappings } from "./exit";
import { parseInterpreterLine } from "./interpreter";
import { Process } from "./process";
import { reviewSignals } from "./signal";
import { keepOnlyThread } from "./threads";

/** "\0asm", as a little-endian word. */
const WASM_MAGIC: u32 = 0x6d736100;
/** The loader's descriptor stays clear of the standard three, which may be closed. */
const FIRST_PRIVATE_FD = 3;

/** Errors: namei's, EACCES, ENOEXEC, ELOOP, E2BIG, EINVAL for a list that does not end in a NUL, EMFILE, ENOMEM. */
export function execve(proc: Process, nd: Nameidata, args: Bytes, environment: Bytes): Errno {
  if (!isTerminated(args) || !isTerminated(environment)) return Errno.EINVAL;
  for (let scripts = 0; scripts <= INTERPRETERS_MAX; scripts++) {
    if (args.length + environment.length > ARG_MAX) return Errno.E2BIG;
    const path = copyBytes(nd.cursor, nd.pathLength);
    let error = namei(nd, NameiOp.LOOKUP, FOLLOW);
    if (error) return error;
    error = openProgram(proc, nd.vp!);
    if (error) return nd.abort(error);

    const program = new VnodeFile(nd.takeVnode(), FREAD);
    const header = alloca(INTERPRETER_LINE_MAX);
    const uio = Uio.kernel(Direction.Read, header, INTERPRETER_LINE_MAX);
    error = readHeader(program.vp, uio);
    if (!error && uio.moved >= sizeof<u32>() && load<u32>(header) == WASM_MAGIC)
      return commit(proc, program, args, environment);
    program.release();
    if (error) return error;

    const line = parseInterpreterLine(header, uio.moved);
    if (!line) return Errno.ENOEXEC;
    args = line.argumentsFor(path, args);
    nd.setKernelPath(addressOf(line.path), line.path.length, proc.cred);
    nd.start = proc.cwd;
  }
  return Errno.ELOOP;
}

function isTerminated(list: Bytes): bool {
  return list.length == 0 || list[list.length - 1] == 0;
}

function openProgram(proc: Process, vp: Vnode): Errno {
  if (vp.type != FileType.Regular) return Errno.EACCES;
  return VOP_ACCESS(vp, X_OK, proc.cred) || openForFile(vp, FREAD);
}

function readHeader(vp: Vnode, uio: Uio): Errno {
  VOP_LOCK(vp);
  const error = VOP_READ(vp, uio, 0);
  VOP_UNLOCK(vp);
  return error;
}

/** Past the checks at its top, there is no old program left to return an error to. */
function commit(proc: Process, program: VnodeFile, args: Bytes, environment: Bytes): Errno {
  const fd = proc.descriptors.lowestFree(FIRST_PRIVATE_FD);
  let error = fd == NO_DESCRIPTOR ? Errno.EMFILE : Errno.OK;
  if (!error && !memoryQuota.hasRoom(args.length + environment.length - proc.memoryCharge))
    error = Errno.ENOMEM;
  if (!error) error = saveMappings(proc);
  if (error) {
    program.release();
    return error;
  }

  keepOnlyThread(proc, curthread);
  proc.descriptors.closeForExec();
  proc.descriptors.install(fd, program, true);
  proc.args = args;
  proc.environment = environment;
  proc.hasExeced = true;
  proc.releaseMemory();
  proc.signals.forgetHandlers();
  reviewSignals(proc);
  assumeIdentity(proc, program.vp);
  host.process_exec(proc.pid, fd);
  enqueue(curthread);
  return Errno.Gone;
}

/** Only a module's set-id bits count. A script's do not, because it could be swapped before it is read. */
function assumeIdentity(proc: Process, vp: Vnode): void {
  const bits = vp.mount.flags & MNT_NOSUID ? 0 : setIdBits(vp);
  const cred = proc.cred.actingAs(
    bits & S_ISUID ? vp.uid : proc.cred.uid,
    bits & S_ISGID ? vp.gid : proc.cred.gid,
  );
  if (bits) retireUnprivilegedTracer(proc);
  cred.savedUid = cred.uid;
  cred.savedGid = cred.gid;
  proc.cred = cred;
}

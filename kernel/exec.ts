/**
 * Running a program.
 *
 * The kernel decides whether the file may run, and makes the process ready for it. It then leaves
 * the file open for the host's loader, which reads it with ordinary system calls, much as a dynamic
 * linker would. A module that turns out to be unusable ends the process with status 126.
 */
import { Errno } from "../abi/errno";
import { O_RDONLY, X_OK } from "../abi/fcntl";
import { ARG_MAX } from "../abi/limits";
import { FileType } from "../abi/stat";
import { FOLLOW, NameiOp } from "../vfs/componentname";
import { namei, Nameidata } from "../vfs/namei";
import { Vnode } from "../vfs/vnode";
import { Bytes } from "./base/bytes";
import * as host from "./base/host";
import { openFileQuota } from "./base/limits";
import { enqueue } from "./base/scheduler";
import { Direction, Uio } from "./base/uio";
import { copyinBytes } from "./base/usermem";
import { NO_DESCRIPTOR } from "./descriptors";
import { Process } from "./process";
import { VnodeFile } from "./vnodefile";

/** "\0asm", as a little-endian word. */
const WASM_MAGIC: u32 = 0x6d736100;
const HEADER = memory.data(sizeof<u32>());
const headerUio = new Uio();
/** The loader's descriptor stays clear of the standard three, which may be closed. */
const FIRST_PRIVATE_FD = 3;

/** Errors: namei's, EACCES, ENOEXEC, E2BIG, EINVAL for a list that does not end in a NUL, EMFILE. */
export function execve(
  proc: Process,
  nd: Nameidata,
  args: usize,
  argsSize: u32,
  environment: usize,
  environmentSize: u32,
): Errno {
  let error = namei(nd, NameiOp.LOOKUP, FOLLOW);
  if (error) return error;
  error = openProgram(proc, nd.vp!);
  if (error) return nd.abort(error);
  const program = new VnodeFile(nd.takeVnode(), O_RDONLY);

  if (u64(argsSize) + environmentSize > u64(ARG_MAX)) error = Errno.E2BIG;
  if (!error) error = checkHeader(program.vp);
  if (!error)
    error = commit(proc, program, copyinBytes(args, argsSize), copyinBytes(environment, environmentSize));
  if (error != Errno.Gone) program.release();
  return error;
}

function openProgram(proc: Process, vp: Vnode): Errno {
  if (vp.type != FileType.Regular) return Errno.EACCES;
  let error = vp.access(X_OK, proc.cred);
  if (error) return error;
  if (!openFileQuota.charge(1)) return Errno.ENFILE;
  error = vp.open(O_RDONLY);
  if (error) openFileQuota.refund(1);
  return error;
}

function checkHeader(vp: Vnode): Errno {
  vp.lock();
  const error = vp.read(headerUio.setKernelBuffer(Direction.Read, HEADER, sizeof<u32>()), 0);
  vp.unlock();
  if (error) return error;
  return headerUio.resid == 0 && load<u32>(HEADER) == WASM_MAGIC ? Errno.OK : Errno.ENOEXEC;
}

function isTerminated(list: Bytes): bool {
  return list.length == 0 || list[list.length - 1] == 0;
}

/** Past the checks at its top, there is no old program left to return an error to. */
function commit(proc: Process, program: VnodeFile, args: Bytes, environment: Bytes): Errno {
  if (!isTerminated(args) || !isTerminated(environment)) return Errno.EINVAL;
  const fd = proc.descriptors.lowestFree(FIRST_PRIVATE_FD);
  if (fd == NO_DESCRIPTOR) return Errno.EMFILE;

  proc.descriptors.closeForExec();
  proc.descriptors.install(fd, program, true);
  proc.args = args;
  proc.environment = environment;
  host.process_exec(proc.pid, fd);
  enqueue(proc);
  return Errno.Gone;
}

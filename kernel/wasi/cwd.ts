/** Preview1 has no working directory, so each language keeps its own. These calls start it off as the true one. */
import { Errno } from "../../abi/errno";
import { FOLLOW, NameiOp } from "../../vfs/componentname";
import { pathOf } from "../../vfs/name/getcwd";
import { namei, Nameidata } from "../../vfs/name/namei";
import { PATH_MAX } from "../../abi/limits";
import { addressOf, bytesToText, textToBytes } from "../base/bytes";
import { copyout, copyout32, isUserRange } from "../base/io/usermem";
import { local } from "../base/stack";
import { Process } from "../process/process";

/** For a directory that has been removed. As in that directory, nothing can be found or made there. */
const UNREACHABLE = "/(unreachable)";

function cwdPath(proc: Process): string {
  const path = pathOf(proc.cwd, proc.root);
  return path ? bytesToText(path) : UNREACHABLE;
}

/** For wasi-libc: see host/wasm/libc/mend.ts. Errors: ENOTCAPABLE if the process is confined; EFAULT. */
export function sys_push_cwd(proc: Process, stack: usize, variable: usize): Errno {
  if (proc.confined) return Errno.ENOTCAPABLE;
  if (variable == 0) return Errno.OK;
  const path = textToBytes(cwdPath(proc) + "\0");
  const address = stack - path.length;
  if (address > stack || !isUserRange(variable, sizeof<u32>())) return Errno.EFAULT;
  return copyout(addressOf(path), address, path.length) || copyout32(u32(address), variable);
}

const PWD = "PWD=";

/** For Go, which trusts $PWD. Only a shell keeps that up to date. */
export function sys_correct_pwd(proc: Process): Errno {
  const variables = bytesToText(proc.environment).split("\0");
  const kept = new Array<string>();
  let old = "";
  // Each variable ends with a NUL, so the last piece is none.
  for (let i = 0; i < variables.length - 1; i++) {
    if (!variables[i].startsWith(PWD)) kept.push(variables[i]);
    else if (old == "") old = variables[i].slice(PWD.length);
  }

  const error = checkNamesCwd(proc, old);
  if (!error || error == Errno.WouldSleep) return error;
  kept.push(PWD + cwdPath(proc) + "\0");
  proc.environment = textToBytes(kept.join("\0"));
  return Errno.OK;
}

function checkNamesCwd(proc: Process, path: string): Errno {
  if (!path.startsWith("/") || path.length >= PATH_MAX) return Errno.ENOENT;
  const nd = local<Nameidata>();
  nd.setKernelPath(addressOf(textToBytes(path)), path.length, proc.cred);
  nd.start = nd.root = proc.root;
  const error = namei(nd, NameiOp.LOOKUP, FOLLOW);
  const isCwd = nd.vp == proc.cwd;
  nd.release();
  return error || (isCwd ? Errno.OK : Errno.ENOENT);
}

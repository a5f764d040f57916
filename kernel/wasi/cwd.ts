/**
 * A working directory for programs that have none.
 *
 * Preview1 has no cwd. wasi-libc believes that it is always at "/", and strips the leading slash
 * from every path, so "x" and "/x" reach the kernel as the same bytes. Which was meant is decided
 * here, from what exists. docs/wasi.md gives the rule and what it cannot tell apart.
 */
import { Errno } from "../../abi/errno";
import { NameiOp } from "../../vfs/componentname";
import { namei, Nameidata } from "../../vfs/name/namei";
import { Vnode } from "../../vfs/vnode";
import { addressOf, Bytes, DOT, findByte, sameBytes, SLASH } from "../base/bytes";
import { local } from "../base/stack";
import { Process } from "../process/process";

/** Where the relative path in `nd` should start. */
export function chooseCwdOrRoot(proc: Process, nd: Nameidata): Vnode {
  const root = proc.root;
  if (proc.cwd == root || startsWithDots(nd)) return proc.cwd;

  // Nearly always, the first component settles it.
  const firstLength = findByte(nd.cursor, nd.pathLength, SLASH);
  if (reach(root, nd, firstLength) == 0) return proc.cwd;
  if (reach(proc.cwd, nd, firstLength) == 0) return root;

  const fromCwd = reach(proc.cwd, nd, nd.pathLength);
  const fromRoot = reach(root, nd, nd.pathLength);
  if (fromCwd != fromRoot) return fromCwd > fromRoot ? proc.cwd : root;
  return namesAbsolutely(proc.args, nd) || namesAbsolutely(proc.environment, nd) ? root : proc.cwd;
}

function startsWithDots(nd: Nameidata): bool {
  const length = findByte(nd.cursor, nd.pathLength, SLASH);
  return length <= 2 && load<u8>(nd.cursor) == DOT && load<u8>(nd.cursor + length - 1) == DOT;
}

/** How many components of the first `length` bytes of the path exist, starting from `start`. */
function reach(start: Vnode, nd: Nameidata, length: i32): i32 {
  const probe = local<Nameidata>();
  probe.setKernelPath(nd.cursor, length, nd.cn.cred);
  probe.root = nd.root;
  probe.start = start;
  const error = namei(probe, NameiOp.LOOKUP, 0);
  probe.release();
  return error == Errno.OK ? i32.MAX_VALUE : probe.steps;
}

/** Whether `text` has the path, with a slash before it, as a whole word. */
function namesAbsolutely(text: Bytes, nd: Nameidata): bool {
  const length = nd.pathLength;
  for (let i = 0; i + length < text.length - 1; i++) {
    if (text[i] != SLASH || (i > 0 && isPathByte(text[i - 1])) || isPathByte(text[i + 1 + length])) continue;
    if (sameBytes(addressOf(text) + i + 1, nd.cursor, length)) return true;
  }
  return false;
}

const DELIMITERS = "\0\t\n \"'=:;,()";

function isPathByte(byte: u8): bool {
  for (let i = 0; i < DELIMITERS.length; i++) if (DELIMITERS.charCodeAt(i) == byte) return false;
  return true;
}

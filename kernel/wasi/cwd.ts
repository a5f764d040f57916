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

/** In place of a count from `reach`. */
const ASLEEP = -1;

/** Sets where the relative path in `nd` starts. The only error is WouldSleep. */
export function chooseCwdOrRoot(proc: Process, nd: Nameidata): Errno {
  const start: Vnode | null =
    proc.cwd == proc.root || startsWithDots(nd) ? proc.cwd : likelierStart(proc, nd);
  nd.start = start;
  return start ? Errno.OK : Errno.WouldSleep;
}

/** Null if a lookup has gone to sleep. */
function likelierStart(proc: Process, nd: Nameidata): Vnode | null {
  // Nearly always, the first component settles it.
  const firstLength = findByte(nd.cursor, nd.pathLength, SLASH);
  let fromRoot = reach(proc.root, nd, firstLength);
  if (fromRoot <= 0) return fromRoot == ASLEEP ? null : proc.cwd;
  let fromCwd = reach(proc.cwd, nd, firstLength);
  if (fromCwd <= 0) return fromCwd == ASLEEP ? null : proc.root;

  fromCwd = reach(proc.cwd, nd, nd.pathLength);
  fromRoot = fromCwd == ASLEEP ? ASLEEP : reach(proc.root, nd, nd.pathLength);
  if (fromRoot == ASLEEP) return null;
  if (fromCwd != fromRoot) return fromCwd > fromRoot ? proc.cwd : proc.root;
  return namesAbsolutely(proc.args, nd) || namesAbsolutely(proc.environment, nd) ? proc.root : proc.cwd;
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
  if (error == Errno.WouldSleep) return ASLEEP;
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

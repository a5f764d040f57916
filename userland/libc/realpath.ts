/** The one true name of a file. */
import { Errno } from "../../abi/errno";
import { SYMLOOP_MAX } from "../../abi/limits";
import { errno, fail } from "./errno";
import { getcwd, readlink } from "./names";
import { dirname, joinPath } from "./path";
import { lstat } from "./stat";

export enum Existence {
  /** Every component must exist. */
  All,
  AllButLast,
  None,
}

/** An absolute path with no ".", ".." or symbolic link in it. Null on failure. */
export function realpath(path: string, existence: Existence = Existence.All): string | null {
  if (path == "") return failure(Errno.ENOENT);
  const start: string | null = path.startsWith("/") ? "/" : getcwd();
  if (start === null) return null;
  let resolved: string = start;
  // The components still to be resolved, the next one last.
  let rest = path.split("/").reverse();
  for (let links = 0; rest.length > 0;) {
    const name = rest.pop();
    if (name == "..") resolved = dirname(resolved);
    if (name == "" || name == "." || name == "..") continue;

    const next = joinPath(resolved, name);
    const stat = lstat(next);
    if (stat && stat.isSymlink) {
      const target = readlink(next);
      if (target === null || ++links > SYMLOOP_MAX) return failure(target === null ? errno : Errno.ELOOP);
      if (target.startsWith("/")) resolved = "/";
      rest = rest.concat(target.split("/").reverse());
      continue;
    }
    if (existence != Existence.None) {
      if (stat && !stat.isDirectory && rest.length > 0) return failure(Errno.ENOTDIR);
      const mayBeAbsent = existence == Existence.AllButLast && errno == Errno.ENOENT && rest.join("") == "";
      if (!stat && !mayBeAbsent) return null;
    }
    resolved = next;
  }
  return resolved;
}

function failure(error: Errno): string | null {
  fail(error);
  return null;
}

/** The way from the directory `from` to `to`. Both are as realpath gives them. */
export function relativePath(from: string, to: string): string {
  const up = from == "/" ? [""] : from.split("/");
  const down = to == "/" ? [""] : to.split("/");
  let shared = 0;
  while (shared < min(up.length, down.length) && up[shared] == down[shared]) shared++;
  const steps = up.fill("..").slice(shared).concat(down.slice(shared));
  return steps.length > 0 ? steps.join("/") : ".";
}

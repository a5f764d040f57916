/** The one true name of a file. */
import { Errno } from "../../../../abi/errno";
import { AT_FDCWD, AT_SYMLINK_NOFOLLOW } from "../../../../abi/fcntl";
import { SYMLOOP_MAX } from "../../../../abi/limits";
import { errno, fail } from "../crt/errno";
import { getcwd, readlink } from "../sys/names";
import { fstatat } from "../sys/stat";
import { dirname, joinPath } from "./path";

export enum Existence {
  /** Every component must exist. */
  All,
  AllButLast,
  None,
}

/** What the option -e or -m asks for, or any other. */
export function existenceFor(option: string): Existence {
  return option == "e" ? Existence.All : option == "m" ? Existence.None : Existence.AllButLast;
}

/** An absolute path with no "." or ".." in it, and if it `follows` them, no symbolic link. Null on failure. */
export function realpath(
  path: string,
  existence: Existence = Existence.All,
  follows: bool = true,
): string | null {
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
    const stat = fstatat(AT_FDCWD, next, follows ? AT_SYMLINK_NOFOLLOW : 0);
    if (stat && stat.isSymlink && !(existence == Existence.None && links == SYMLOOP_MAX)) {
      const target = readlink(next);
      if (target === null || ++links > SYMLOOP_MAX) return failure(target === null ? errno : Errno.ELOOP);
      if (target.startsWith("/")) resolved = "/";
      rest = rest.concat(target.split("/").reverse());
      continue;
    }
    if (existence != Existence.None) {
      if (stat && !stat.isDirectory && rest.length > 0) return failure(Errno.ENOTDIR);
      const mayBeAbsent =
        existence == Existence.AllButLast && errno == Errno.ENOENT && (!follows || rest.join("") == "");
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

/** Changing the working tree, so that a failure part of the way loses nothing. */
import { ACCESSPERMS } from "../../../abi/stat";
import { FAILED } from "../../lib/libc/crt/errno";
import { dirname, joinPath } from "../../lib/libc/fs/path";
import { Existence, realpath } from "../../lib/libc/fs/realpath";
import { die, shown } from "../../lib/libc/stdio/err";
import { ByteBuffer } from "../../lib/libc/string/bytes";
import { writeAll } from "../../lib/libc/sys/files";
import { getcwd, mkdir, rmdir, unlink } from "../../lib/libc/sys/names";
import { fchmod, fchown, lstat } from "../../lib/libc/sys/stat";
import { Replacement } from "../../lib/libutil/files/copy";

/** Whether a name that a patch gives stays within the working directory, even through symbolic links. */
export function isWithinTree(path: string): bool {
  if (path.startsWith("/") || path.split("/").includes("..")) return false;
  const root = getcwd();
  const directory = realpath(dirname(path), Existence.None);
  return root !== null && directory !== null && joinPath(directory, "").startsWith(joinPath(root, ""));
}

/** Writes a new file, and only then renames it over the old. It gets no set-id bit. Exits on failure. */
export function replaceFile(path: string, contents: ByteBuffer, mode: i32): void {
  for (let slash = path.indexOf("/", 1); slash > 0; slash = path.indexOf("/", slash + 1)) {
    mkdir(path.substring(0, slash), ACCESSPERMS);
  }
  const file = Replacement.begin(path, false);
  if (!file) return die(`cannot write ${shown(path)}`);
  const old = lstat(path);
  if (old) fchown(file.fd, old.uid, old.gid);
  const isWritten =
    writeAll(file.fd, contents.address, contents.length) != FAILED &&
    fchmod(file.fd, mode & ACCESSPERMS) != FAILED;
  if (!isWritten) file.abandon();
  if (!isWritten || !file.commit()) die(`cannot write ${shown(path)}`);
}

/** Removes too the directories that this leaves empty. */
export function removeFile(path: string): void {
  if (unlink(path) == FAILED) die(`cannot remove ${shown(path)}`);
  do path = dirname(path);
  while (path != "." && rmdir(path) != FAILED);
}

/** Calls the parts of libc that no bundled program reaches: `libc FUNCTION ARG...` prints the result. */
import { O_RDWR } from "../../abi/fcntl";
import { getArguments } from "../../userland/lib/libc/crt/environment";
import { errno } from "../../userland/lib/libc/crt/errno";
import { exit } from "../../userland/lib/libc/crt/exit";
import { getgrent, getpwent } from "../../userland/lib/libc/etc/pwd";
import {
  alphasort,
  closedir,
  Dirent,
  dirfd,
  DTTOIF,
  fdopendir,
  IFTODT,
  opendir,
  readdir,
  readdir_r,
  rewinddir,
  scandir,
  seekdir,
  telldir,
  versionsort,
} from "../../userland/lib/libc/fs/dirent";
import { fnmatch } from "../../userland/lib/libc/fs/fnmatch";
import { ftw, nftw, WalkNode } from "../../userland/lib/libc/fs/fts";
import { glob } from "../../userland/lib/libc/fs/glob";
import { stdout } from "../../userland/lib/libc/stdio/output";
import { tmpfile } from "../../userland/lib/libc/stdio/temporary";
import { BAD_NUMBER, parseSize } from "../../userland/lib/libc/stdlib/number";
import { first, second } from "../../userland/lib/libc/string/bytes";
import { countByte, memchr, memcmp, memmem, memrchr } from "../../userland/lib/libc/string/memory";
import { unvis, vis } from "../../userland/lib/libc/string/vis";
import { creat, dup, Lockf, lockf, open, pread, pwrite, truncate } from "../../userland/lib/libc/sys/files";
import { remove, unlink } from "../../userland/lib/libc/sys/names";
import { execvpe } from "../../userland/lib/libc/sys/process";
import { fstat } from "../../userland/lib/libc/sys/stat";

function show(value: i64): void {
  stdout.putLine(value.toString());
}

function showPath(node: WalkNode): i32 {
  stdout.putLine(node.path);
  return node.name == "stop" ? 9 : 0;
}

/** Reads two streams in turn, then goes back to a position after removing what came before it. */
function streams(path: string): void {
  const one = opendir(path)!;
  const two = fdopendir(dup(dirfd(opendir(path)!)))!;
  for (let i = 0; i < 3; i++) stdout.putLine(`${readdir(one)!.name} ${readdir(two)!.name}`);
  const position = telldir(one);
  stdout.putLine(readdir(one)!.name);
  rewinddir(two);
  const entry = new Dirent("", 0, 0);
  for (let i = 0; i < 3; i++) readdir_r(two, entry);
  unlink(`${path}/${entry.name}`);
  seekdir(one, position);
  stdout.putLine(readdir(one)!.name);
  show(IFTODT(DTTOIF(entry.type)));
  show(closedir(one));
}

function files(): void {
  const fd = tmpfile();
  pwrite(fd, first("abc"), 3, 5);
  show(pread(fd, first("........."), 9, 0));
  show(fstat(fd)!.nlink);
  const made = creat("made");
  truncate("made", 7);
  show(fstat(made)!.size);
  show(remove("made") + remove("directory"));
}

function accounts(): void {
  for (let user = getpwent(); user; user = getpwent()) stdout.putLine(`${user.name} ${user.uid}`);
  for (let group = getgrent(); group; group = getgrent()) stdout.putLine(`${group.name} ${group.gid}`);
}

function searches(text: string, needle: string): void {
  const byte = needle.charCodeAt(0);
  const at = first(text);
  const wanted = second(needle);
  const order = Math.sign(memcmp(at, wanted, min(text.length, needle.length)));
  stdout.putLine(
    [
      memchr(at, text.length, byte),
      memrchr(at, text.length, byte),
      countByte(at, text.length, byte),
      memmem(at, text.length, wanted, needle.length),
      i32(order),
    ].join(" "),
  );
}

export function _start(): void {
  const args = getArguments();
  const name = args[1];
  if (name == "streams") streams(args[2]);
  if (name == "files") files();
  if (name == "accounts") accounts();
  if (name == "execvpe") execvpe(args.slice(3), [args[2]]);
  if (name == "ftw") show(ftw(args[2], showPath));
  if (name == "nftw") show(nftw(args[2], showPath, i32.parse(args[3])));
  if (name == "lockf") show(lockf(open(args[2], O_RDWR), Lockf.Test, 0) < 0 ? errno : 0);
  if (name == "scandir") {
    const entries = scandir(
      ".",
      (entry: Dirent): bool => !entry.name.startsWith("."),
      args[2] == "version" ? versionsort : alphasort,
    )!;
    for (let i = 0; i < entries.length; i++) stdout.putLine(entries[i].name);
  }
  for (let i = 2; i < args.length; i++) {
    if (name == "glob") stdout.putLine(glob(args[i]).join(" "));
    if (name == "vis") stdout.putLine(`${vis(args[i])} ${unvis(vis(args[i])) == args[i]}`);
    if (name == "size") show(parseSize(args[i], 0) == BAD_NUMBER ? -errno : parseSize(args[i], 0));
    if (name == "fnmatch") show(i32(fnmatch(args[i], args[++i])));
    if (name == "search") searches(args[i], args[++i]);
  }
  exit(0);
}

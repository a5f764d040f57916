/** Jobs on files that take more than one system call. */
import { Errno } from "../../abi/errno.js";
import {
  AT_FDCWD,
  AT_REMOVEDIR,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_NOFOLLOW,
  O_NONBLOCK,
  O_RDONLY,
  O_SEARCH,
  O_TRUNC,
  O_WRONLY,
} from "../../abi/fcntl.js";
import { ACCESSPERMS, DEFFILEMODE, FileType, S_IFDIR, S_IFMT } from "../../abi/stat.js";
import { type Data, startsWith, toBytes, toText } from "../base/bytes.js";
import { hasErrno, SystemError } from "../base/errors.js";
import { concatenate } from "../base/memory.js";
import type { Path } from "../binding/caller.js";
import { type Calls, CHUNK_SIZE, type DirectoryEntry } from "../binding/calls.js";
import { ignoring, type Routine } from "../binding/routine.js";
import { MAGIC } from "../wasm/binary.js";

/** Node's limit too. It stops a read of /dev/zero, or of a vast hole. */
const READ_FILE_MAX = 2 ** 31 - 1;

/** Opens `path` for the length of `job`, and puts the path in any error. */
export function* withFile<T>(
  calls: Calls,
  path: string,
  flags: number,
  mode: number,
  job: (fd: number) => Routine<T>,
): Routine<T> {
  const fd = yield* calls.open(path, flags, mode);
  try {
    return yield* job(fd);
  } catch (error) {
    throw error instanceof SystemError ? new SystemError(error.errno, error.syscall, path) : error;
  } finally {
    calls.close(fd);
  }
}

export function readFile(calls: Calls, path: string): Routine<Uint8Array> {
  return withFile(calls, path, O_RDONLY, 0, (fd) => readToEnd(calls, fd));
}

function* readToEnd(calls: Calls, fd: number): Routine<Uint8Array> {
  // The size is only a guess: the file may be a pipe, or may grow. One byte more finds the end.
  let total = (yield* calls.fstat(fd)).size;
  const chunks: Uint8Array[] = [];
  for (let size = total + 1; total <= READ_FILE_MAX; total += size = CHUNK_SIZE) {
    const chunk = new Uint8Array(size);
    const count = yield* fill(calls, fd, chunk);
    chunks.push(chunk.subarray(0, count));
    if (count < size) return concatenate(chunks);
    // There may be no end, so let the others run.
    yield Promise.resolve();
  }
  throw new SystemError(Errno.EFBIG, "read");
}

/** Reads until `buffer` is full or the file ends, and returns how much there was. */
export function* fill(calls: Calls, fd: number, buffer: Uint8Array): Routine<number> {
  let done = 0;
  for (let count = 1; count > 0 && done < buffer.length; done += count) {
    count = yield* calls.read(fd, buffer.subarray(done));
  }
  return done;
}

export function writeFile(
  calls: Calls,
  path: string,
  bytes: Uint8Array,
  flags: number,
  mode: number,
): Routine {
  return withFile(calls, path, flags, mode, (fd) => calls.write(fd, bytes));
}

/** Writes beside `path` and then renames, so that a failure leaves the old file as it was. */
export function* replaceFile(calls: Calls, path: string, bytes: Uint8Array, mode: number): Routine {
  const temporary = `${parentOf(path)}/.new-${calls.pid}`;
  try {
    yield* writeFile(calls, temporary, bytes, O_WRONLY | O_CREAT | O_EXCL, mode);
    yield* calls.rename(temporary, path);
  } catch (error) {
    yield* ignoring([Errno.ENOENT], calls.unlink(temporary));
    throw error instanceof SystemError ? new SystemError(error.errno, error.syscall, path) : error;
  }
}

const EXECUTABLE_PREFIXES = [MAGIC, toBytes("#!"), toBytes("\uFEFF#!")];

/** Whether a file that starts with `bytes` is Wasm or a script. */
export function isProgram(bytes: Uint8Array): boolean {
  return EXECUTABLE_PREFIXES.some((prefix) => startsWith(bytes, prefix));
}

/** One entry of a `files` option: parents are made, and a program or script is executable. */
export function* addFile(calls: Calls, path: string, data: Data): Routine {
  const bytes = toBytes(data);
  const mode = isProgram(bytes) ? ACCESSPERMS : DEFFILEMODE;
  // The path may name a FIFO, which nobody is there to read yet.
  const flags = O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK;
  try {
    yield* writeFile(calls, path, bytes, flags, mode);
  } catch (error) {
    // Most files share their directory with an earlier one, so it is quicker to try first.
    if (!hasErrno(error, Errno.ENOENT, Errno.ENOTDIR)) throw error;
    yield* makeDirectories(calls, parentOf(path), ACCESSPERMS);
    yield* writeFile(calls, path, bytes, flags, mode);
  }
}

function parentOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash < 0 ? "." : path.slice(0, Math.max(slash, 1));
}

export function isDirectory(mode: number): boolean {
  return (mode & S_IFMT) === S_IFDIR;
}

/** `mkdir -p`. Returns the first directory that it made. */
export function* makeDirectories(calls: Calls, path: string, mode: number): Routine<string | undefined> {
  if (yield* directoryExists(calls, path)) return undefined;

  let first: string | undefined;
  for (const component of path.matchAll(/[^/]+/g)) {
    const directory = path.slice(0, component.index + component[0].length);
    if (yield* directoryExists(calls, directory)) continue;
    yield* calls.mkdir(directory, mode);
    first ??= directory;
  }
  if (path === "") throw new SystemError(Errno.ENOENT, "mkdir", path);
  return first;
}

function* directoryExists(calls: Calls, path: string): Routine<boolean> {
  const stat = yield* ignoring([Errno.ENOENT], calls.stat(path));
  return stat !== undefined && isDirectory(stat.mode);
}

const DOT = ".".charCodeAt(0);

/** Every entry of the open directory but "." and "..". */
export function* listDirectory(calls: Calls, fd: number): Routine<DirectoryEntry[]> {
  const batches: DirectoryEntry[][] = [];
  for (let batch = yield* calls.getdents(fd); batch.length > 0; batch = yield* calls.getdents(fd))
    batches.push(batch);
  return batches.flat().filter(({ name }) => name.length > 2 || name.some((byte) => byte !== DOT));
}

/** `rm -r` of a directory. It holds one descriptor and no stack, so the tree may be of any depth. */
export function* removeTree(calls: Calls, path: string): Routine {
  let fd = AT_FDCWD;
  function* enter(name: Path): Routine {
    const next = yield* calls.open(name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW, 0, fd);
    if (fd !== AT_FDCWD) calls.close(fd);
    fd = next;
  }
  yield* enter(path);
  const levels: { name: Path; entries: DirectoryEntry[] }[] = [
    { name: path, entries: yield* listDirectory(calls, fd) },
  ];
  while (levels.length > 1 || levels[0].entries.length > 0) {
    const entry = levels.at(-1)!.entries.pop();
    if (!entry) {
      yield* enter("..");
      yield* calls.unlink(levels.pop()!.name, AT_REMOVEDIR, fd);
    } else if (entry.type === FileType.Directory) {
      yield* enter(entry.name);
      levels.push({ name: entry.name, entries: yield* listDirectory(calls, fd) });
    } else {
      yield* calls.unlink(entry.name, 0, fd);
    }
  }
  calls.close(fd);
  yield* calls.unlink(path, AT_REMOVEDIR);
}

/** The absolute path of an existing file, with no symbolic link in it. Changes the working directory. */
export function* realPath(calls: Calls, path: string): Routine<string> {
  if (isDirectory((yield* calls.stat(path)).mode)) {
    yield* calls.chdir(path);
    return calls.getcwd();
  }
  // The stat has shown that the chain of links ends.
  for (;;) {
    const name = path.slice(path.lastIndexOf("/") + 1);
    yield* calls.chdir(parentOf(path));
    const target = yield* ignoring([Errno.EINVAL], calls.readlink(name));
    if (target === undefined) return `${calls.getcwd().replace(/\/$/, "")}/${name}`;
    path = toText(target);
  }
}

/** Opens a directory that may be searchable without being readable. */
export function* openDirectory(calls: Calls, path: string, flags: number): Routine<number> {
  try {
    return yield* calls.open(path, flags | O_RDONLY | O_DIRECTORY);
  } catch (error) {
    if (!hasErrno(error, Errno.EACCES)) throw error;
    return yield* calls.open(path, flags | O_SEARCH);
  }
}

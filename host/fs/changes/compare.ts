/** What a copy-on-write mount has changed, found by comparing its merged view with its lower layer. */
import { Errno } from "../../../abi/errno.js";
import { AT_SYMLINK_NOFOLLOW, O_DIRECTORY, O_NOFOLLOW, O_RDONLY } from "../../../abi/fcntl.js";
import { S_IFLNK, S_IFMT, S_IFREG } from "../../../abi/stat.js";
import { areEqual, toText } from "../../base/bytes.js";
import { hasErrno } from "../../base/errors.js";
import { concatenate } from "../../base/memory.js";
import { type Calls, CHUNK_SIZE } from "../../binding/calls.js";
import type { Routine } from "../../binding/routine.js";
import type { RawStat } from "../../binding/stat.js";
import { fill, isDirectory, listDirectory } from "../operations.js";

export type ChangeKind = "added" | "modified" | "deleted";

export interface Change {
  /** Relative to the mount. */
  path: string;
  kind: ChangeKind;
}

export interface RawChange {
  readonly path: Uint8Array;
  readonly kind: ChangeKind;
}

const SLASH = Uint8Array.of(0x2f);
const ROOT = Uint8Array.of(0x2e);

/**
 * One of the two trees. Paths are relative to its root, and lead through real directories only.
 * @internal
 */
export class Layer {
  private constructor(
    private readonly calls: Calls,
    private readonly root: number,
    private readonly device: number,
  ) {}

  /** `root` is an open directory. */
  static *at(calls: Calls, root: number): Routine<Layer> {
    return new Layer(calls, root, (yield* calls.fstat(root)).dev);
  }

  stat(path: Uint8Array): Routine<RawStat> {
    return this.calls.stat(path, AT_SYMLINK_NOFOLLOW, this.root);
  }

  /** Another file system is mounted there. */
  isForeign(stat: RawStat): boolean {
    return stat.dev !== this.device;
  }

  /** The paths of a directory's entries, by a key that tells any two names apart. */
  *list(path: Uint8Array): Routine<Map<string, Uint8Array>> {
    const fd = yield* this.calls.open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW, 0, this.root);
    const names = (yield* listDirectory(this.calls, fd)).map(({ name }) => name);
    this.calls.close(fd);
    return new Map(
      names.map((name) => [keyOf(name), path === ROOT ? name : concatenate([path, SLASH, name])]),
    );
  }

  readlink(path: Uint8Array): Routine<Uint8Array> {
    return this.calls.readlink(path, this.root);
  }

  /** Opens a file for the length of `job`, which can ask for its chunks in turn. */
  *withChunks<T>(path: Uint8Array, job: (next: NextChunk) => Routine<T>): Routine<T> {
    const { calls } = this;
    const fd = yield* calls.open(path, O_RDONLY | O_NOFOLLOW, 0, this.root);
    const buffer = new Uint8Array(CHUNK_SIZE);
    try {
      return yield* job(function* () {
        return buffer.subarray(0, yield* fill(calls, fd, buffer));
      });
    } finally {
      calls.close(fd);
    }
  }
}

/**
 * Each chunk overwrites the one before it. All are of CHUNK_SIZE but the last, which is shorter and may be empty.
 * @internal
 */
export type NextChunk = () => Routine<Uint8Array>;

/** Orders as the bytes do. */
export function keyOf(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}

/** @internal */
export function* openLayers(calls: Calls, mountPath: string): Routine<{ merged: Layer; lower: Layer }> {
  try {
    const lower = yield* Layer.at(calls, yield* calls.openLower(mountPath));
    return { merged: yield* Layer.at(calls, yield* calls.open(mountPath, O_RDONLY)), lower };
  } catch (error) {
    throw hasErrno(error, Errno.EINVAL, Errno.ENOENT)
      ? new TypeError(`"${mountPath}" is not a cow mount`)
      : error;
  }
}

/** @internal */
export function* listChanges(calls: Calls, mountPath: string): Routine<Change[]> {
  const { merged, lower } = yield* openLayers(calls, mountPath);
  return (yield* compareLayers(merged, lower)).map(({ path, kind }) => ({ path: toText(path), kind }));
}

/**
 * Sorted by path. An added directory is listed with all that is in it, and a deleted one alone.
 * A file counts as modified if its type, mode, owner or contents differ; its times do not count.
 * @internal
 */
export function* compareLayers(merged: Layer, lower: Layer): Routine<RawChange[]> {
  const changes: RawChange[] = [];
  const pending: [path: Uint8Array, wasDirectory: boolean][] = [[ROOT, true]];
  for (const [directory, wasDirectory] of pending) {
    const before = wasDirectory ? yield* lower.list(directory) : new Map<string, Uint8Array>();
    for (const [key, path] of yield* merged.list(directory)) {
      const now = yield* merged.stat(path);
      const then = before.delete(key) ? yield* lower.stat(path) : undefined;
      // The union gives the lower file's number and revision for whatever it has left untouched.
      if (merged.isForeign(now) || (now.ino === then?.ino && now.revision === then.revision)) continue;
      if (!then) changes.push({ path, kind: "added" });
      else if (yield* differs(merged, lower, path, now, then)) changes.push({ path, kind: "modified" });
      if (isDirectory(now.mode)) pending.push([path, then !== undefined && isDirectory(then.mode)]);
    }
    for (const path of before.values()) changes.push({ path, kind: "deleted" });
  }
  const keyed = changes.map((change) => ({ change, key: keyOf(change.path) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ change }) => change);
}

function* differs(
  merged: Layer,
  lower: Layer,
  path: Uint8Array,
  now: RawStat,
  then: RawStat,
): Routine<boolean> {
  if (now.mode !== then.mode || now.uid !== then.uid || now.gid !== then.gid) return true;
  if ((now.mode & S_IFMT) === S_IFLNK)
    return !areEqual(yield* merged.readlink(path), yield* lower.readlink(path));
  if ((now.mode & S_IFMT) !== S_IFREG) return false;
  if (now.size !== then.size) return true;
  return yield* merged.withChunks(path, (left) =>
    lower.withChunks(path, (right) => chunksDiffer(left, right)),
  );
}

function* chunksDiffer(left: NextChunk, right: NextChunk): Routine<boolean> {
  for (;;) {
    const chunk = yield* left();
    if (!areEqual(chunk, yield* right())) return true;
    if (chunk.length < CHUNK_SIZE) return false;
  }
}

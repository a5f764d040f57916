/** What a copy-on-write mount has changed, found by comparing its merged view with its lower layer. */
import { Errno } from "../../../abi/errno.js";
import { AT_SYMLINK_NOFOLLOW, O_DIRECTORY, O_NOFOLLOW, O_RDONLY } from "../../../abi/fcntl.js";
import { S_IFLNK, S_IFMT, S_IFREG } from "../../../abi/stat.js";
import { areEqual } from "../../base/bytes.js";
import { hasErrno } from "../../base/errors.js";
import { isDirectory, listDirectory } from "../operations.js";
import { type Calls, CHUNK_SIZE } from "../../binding/calls.js";
import { concatenate } from "../../base/memory.js";
import type { RawStat } from "../../binding/stat.js";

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
  readonly #device: number;

  constructor(
    readonly calls: Calls,
    readonly root: number,
  ) {
    this.#device = calls.fstat(root).dev;
  }

  stat(path: Uint8Array): RawStat {
    return this.calls.stat(path, AT_SYMLINK_NOFOLLOW, this.root);
  }

  /** Another file system is mounted there. */
  isForeign(stat: RawStat): boolean {
    return stat.dev !== this.#device;
  }

  /** The paths of a directory's entries, by a key that tells any two names apart. */
  list(path: Uint8Array): Map<string, Uint8Array> {
    const fd = this.calls.open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW, 0, this.root);
    const names = listDirectory(this.calls, fd).map(({ name }) => name);
    this.calls.close(fd);
    return new Map(
      names.map((name) => [keyOf(name), path === ROOT ? name : concatenate([path, SLASH, name])]),
    );
  }

  readlink(path: Uint8Array): Uint8Array {
    return this.calls.readlinkBytes(path, this.root);
  }

  *chunks(path: Uint8Array): Generator<Uint8Array, undefined> {
    const fd = this.calls.open(path, O_RDONLY | O_NOFOLLOW, 0, this.root);
    const buffer = new Uint8Array(CHUNK_SIZE);
    try {
      for (let count = this.calls.read(fd, buffer); count > 0; count = this.calls.read(fd, buffer))
        yield buffer.subarray(0, count);
    } finally {
      this.calls.close(fd);
    }
  }
}

/** Orders as the bytes do. */
export function keyOf(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}

/** @internal */
export function openLayers(calls: Calls, mountPath: string): { merged: Layer; lower: Layer } {
  try {
    const lower = new Layer(calls, calls.openLower(mountPath));
    return { merged: new Layer(calls, calls.open(mountPath, O_RDONLY)), lower };
  } catch (error) {
    throw hasErrno(error, Errno.EINVAL, Errno.ENOENT)
      ? new TypeError(`"${mountPath}" is not a cow mount`)
      : error;
  }
}

/**
 * Sorted by path. An added directory is listed with all that is in it, and a deleted one alone.
 * A file counts as modified if its type, mode, owner or contents differ; its times do not count.
 * @internal
 */
export function compareLayers(merged: Layer, lower: Layer): RawChange[] {
  const changes: RawChange[] = [];
  const pending: [path: Uint8Array, wasDirectory: boolean][] = [[ROOT, true]];
  for (const [directory, wasDirectory] of pending) {
    const before = wasDirectory ? lower.list(directory) : new Map<string, Uint8Array>();
    for (const [key, path] of merged.list(directory)) {
      const [now, then] = [merged.stat(path), before.delete(key) ? lower.stat(path) : undefined];
      // The union gives the lower file's number and revision for whatever it has left untouched.
      if (merged.isForeign(now) || (now.ino === then?.ino && now.revision === then.revision)) continue;
      if (!then) changes.push({ path, kind: "added" });
      else if (differs(merged, lower, path, now, then)) changes.push({ path, kind: "modified" });
      if (isDirectory(now.mode)) pending.push([path, then !== undefined && isDirectory(then.mode)]);
    }
    for (const path of before.values()) changes.push({ path, kind: "deleted" });
  }
  const keyed = changes.map((change) => ({ change, key: keyOf(change.path) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ change }) => change);
}

function differs(merged: Layer, lower: Layer, path: Uint8Array, now: RawStat, then: RawStat): boolean {
  if (now.mode !== then.mode || now.uid !== then.uid || now.gid !== then.gid) return true;
  if ((now.mode & S_IFMT) === S_IFLNK) return !areEqual(merged.readlink(path), lower.readlink(path));
  if ((now.mode & S_IFMT) !== S_IFREG) return false;
  if (now.size !== then.size) return true;

  const original = lower.chunks(path);
  try {
    for (const chunk of merged.chunks(path)) if (!areEqual(chunk, original.next().value)) return true;
    return false;
  } finally {
    original.return(undefined);
  }
}

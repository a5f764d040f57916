/** Changes as an OCI layer: a tar archive in which a file named .wh.NAME says that NAME was deleted. */
import { Errno } from "../../../abi/errno.js";
import { ALLPERMS, FileType, S_IFMT_SHIFT } from "../../../abi/stat.js";
import { toBytes, toText } from "../../base/bytes.js";
import { SystemError } from "../../base/errors.js";
import { concatenate } from "../../base/memory.js";
import { type Calls, CHUNK_SIZE } from "../../binding/calls.js";
import type { Routine } from "../../binding/routine.js";
import type { RawStat } from "../../binding/stat.js";
import { compareLayers, keyOf, type Layer, type NextChunk, openLayers } from "./compare.js";
import { END_OF_ARCHIVE, type Header, padding, tarHeader } from "./tar.js";

const WHITEOUT_PREFIX = ".wh.";
const TYPE_FLAGS: Partial<Record<FileType, string>> = {
  [FileType.Regular]: "0",
  [FileType.Symlink]: "2",
  [FileType.Directory]: "5",
  [FileType.Fifo]: "6",
};
const HARD_LINK = "1";

/** Paths are those of the machine, less the leading slash. `sizeLimit` is for a guest's vast sparse file. */
export function* exportLayer(
  calls: Calls,
  mountPaths: readonly string[],
  sizeLimit: number,
): Routine<Uint8Array> {
  const writer = new LayerWriter(sizeLimit);
  for (const mountPath of mountPaths) {
    const { merged, lower } = yield* openLayers(calls, mountPath);
    const prefix = keyOf(toBytes(mountPath)).slice(1);
    for (const { path, kind } of yield* compareLayers(merged, lower))
      yield* writer.add(merged, prefix, keyOf(path), kind === "deleted");
  }
  return concatenate([...writer.chunks, END_OF_ARCHIVE]);
}

/** A string here holds bytes, one to a code unit. */
function bytesOf(key: string): Uint8Array {
  return Uint8Array.from(key, (character) => character.charCodeAt(0));
}

class LayerWriter {
  readonly chunks: Uint8Array[] = [];
  readonly #written = new Set<string>();
  /** The first name of each file that has several. */
  readonly #firstNames = new Map<string, string>();

  constructor(private room: number) {}

  *add(layer: Layer, prefix: string, path: string, isDeleted: boolean): Routine {
    const names = path.split("/");
    const last = names.pop()!;
    // The format has no way to write such a name. Whoever unpacked it would delete another file.
    if ([...names, last].some((name) => name.startsWith(WHITEOUT_PREFIX))) {
      throw new Error(
        `an OCI layer cannot hold "${toText(bytesOf(path))}", because of the ${WHITEOUT_PREFIX} in its name`,
      );
    }
    // A directory on the way takes the time of the change. Its own may be the host's, which differs from run to run.
    const { mtimeNs } = yield* layer.stat(bytesOf(isDeleted ? names.join("/") || "." : path));
    yield* this.#addFile(layer, prefix, ".", mtimeNs);
    for (let depth = 1; depth <= names.length; depth++)
      yield* this.#addFile(layer, prefix, names.slice(0, depth).join("/"), mtimeNs);
    if (!isDeleted) return yield* this.#addFile(layer, prefix, path, mtimeNs);
    const whiteout = [prefix, ...names, WHITEOUT_PREFIX + last].join("/");
    this.chunks.push(
      tarHeader({
        path: whiteout,
        typeFlag: "0",
        mode: 0o644,
        uid: 0,
        gid: 0,
        size: 0,
        mtimeNs: 0n,
        target: "",
      }),
    );
  }

  *#addFile(layer: Layer, prefix: string, path: string, mtimeNs: bigint): Routine {
    const name = path === "." ? prefix : `${prefix}/${path}`;
    if (this.#written.has(name)) return;
    this.#written.add(name);
    const stat = yield* layer.stat(bytesOf(path));
    const header = yield* this.#describe(layer, name, bytesOf(path), { ...stat, mtimeNs });
    this.room -= header.size;
    if (this.room < 0) throw new SystemError(Errno.EFBIG, "export", toText(bytesOf(name)));

    this.chunks.push(tarHeader(header));
    if (header.size === 0) return;
    yield* layer.withChunks(bytesOf(path), (next) => this.#addContents(next, name, header.size));
  }

  /** Programs run while a file system sleeps, so the file may no longer have the size that its header gives. */
  *#addContents(next: NextChunk, name: string, size: number): Routine {
    let total = 0;
    let chunk: Uint8Array;
    do {
      chunk = yield* next();
      this.chunks.push(chunk.slice());
      total += chunk.length;
    } while (chunk.length === CHUNK_SIZE && total <= size);
    if (total !== size) throw new Error(`"${toText(bytesOf(name))}" changed while it was being exported`);
    this.chunks.push(padding(size));
  }

  *#describe(layer: Layer, name: string, path: Uint8Array, stat: RawStat): Routine<Header> {
    const type: FileType = stat.mode >> S_IFMT_SHIFT;
    const typeFlag = TYPE_FLAGS[type];
    if (!typeFlag) throw new Error(`"${toText(bytesOf(name))}" is a device, which is not exported`);
    // A set-id file of the guest's making must not become one on whatever unpacks the layer.
    const mode = stat.mode & ALLPERMS & ~(type === FileType.Directory ? 0 : 0o6000);
    const header = {
      path: name,
      typeFlag,
      mode,
      uid: stat.uid,
      gid: stat.gid,
      size: 0,
      mtimeNs: stat.mtimeNs,
      target: "",
    };
    if (type === FileType.Directory) return { ...header, path: `${name}/` };
    if (type === FileType.Symlink) return { ...header, target: keyOf(yield* layer.readlink(path)) };

    const identity = `${stat.dev}:${stat.ino}`;
    const firstName = this.#firstNames.get(identity);
    if (firstName !== undefined) return { ...header, typeFlag: HARD_LINK, target: firstName };
    this.#firstNames.set(identity, name);
    return { ...header, size: type === FileType.Regular ? stat.size : 0 };
  }
}

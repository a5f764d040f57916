/**
 * An open directory of the host, and the safe way to name something in it.
 *
 * Node has no openat. A remembered path is not enough in its place: the directory can be renamed and
 * a symbolic link put where it was, and the path then leads out of the mount.
 */
import fs from "node:fs";
import { sep } from "node:path";

/** Linux's open flag for a descriptor that only marks a place, and so needs no permission. */
const O_PATH = 0o10000000;
const PROC_FD = "/proc/self/fd";

export function failure(code: string): Error {
  return Object.assign(new Error(code), { code });
}

/** False for a name that Windows would take as a path, a drive, a stream, a device, or another name. */
export function isPlainOnWindows(name: string): boolean {
  return !/[\\:]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\.|$)/i.test(name);
}

export abstract class HostDirectory {
  /** A path that leads to this very directory now. Throws ESTALE if there is none inside the mount. */
  abstract path(): Buffer;
  /** Opens a subdirectory, and never a symbolic link. */
  abstract open(name: Buffer): HostDirectory;
  /** The directory has been renamed. */
  moved(_parent: HostDirectory, _name: Buffer): void {}
  close(): void {}

  /** The path of a name in this directory. */
  child(name: Buffer): Buffer {
    if (sep === "\\" && !isPlainOnWindows(name.toString("latin1"))) throw failure("EINVAL");
    return join(this.path(), name);
  }
}

function join(directory: Buffer, name: Buffer): Buffer {
  return Buffer.concat([withSeparator(directory), name]);
}

function withSeparator(path: Buffer): Buffer {
  return path.at(-1) === sep.charCodeAt(0) ? path : Buffer.concat([path, Buffer.from(sep)]);
}

function realPath(path: Buffer | string): Buffer {
  return fs.realpathSync.native(path, "buffer");
}

export function openRootDirectory(path: string, byDescriptor = fs.existsSync(PROC_FD)): HostDirectory {
  const root = realPath(path);
  if (!fs.statSync(root).isDirectory()) throw failure("ENOTDIR");
  return byDescriptor
    ? new DescriptorDirectory(root, withSeparator(root))
    : new VerifiedDirectory(undefined, root);
}

/** On Linux, /proc/self/fd/N/name does what openat does, with no race and no limit on depth. */
class DescriptorDirectory extends HostDirectory {
  readonly #fd: number;
  readonly #path: Buffer;

  constructor(
    path: Buffer,
    private readonly mountRoot: Buffer,
  ) {
    super();
    this.#fd = fs.openSync(path, O_PATH | fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW);
    this.#path = Buffer.from(`${PROC_FD}/${this.#fd}`);
  }

  path(): Buffer {
    if (this.#hasLeftMount()) throw failure("ESTALE");
    return this.#path;
  }

  open(name: Buffer): HostDirectory {
    return new DescriptorDirectory(this.child(name), this.mountRoot);
  }

  override close(): void {
    fs.closeSync(this.#fd);
  }

  /** Only the host can move a directory out, but what it puts there afterwards is not the guest's. */
  #hasLeftMount(): boolean {
    try {
      const location = withSeparator(fs.readlinkSync(this.#path, "buffer"));
      return !location.subarray(0, this.mountRoot.length).equals(this.mountRoot);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENAMETOOLONG") return false;
      throw error;
    }
  }
}

/**
 * Elsewhere, the path is checked before each use: it must have no symbolic link in it, and must
 * lead to the same inode. A guest cannot act between the check and the use, but another process can.
 */
class VerifiedDirectory extends HostDirectory {
  readonly #inode: bigint;

  constructor(
    private parent: VerifiedDirectory | undefined,
    private name: Buffer,
  ) {
    super();
    const stats = fs.lstatSync(this.#remembered(), { bigint: true });
    if (!stats.isDirectory()) throw failure("ENOTDIR");
    this.#inode = stats.ino;
  }

  path(): Buffer {
    const path = this.#remembered();
    const stats = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
    if (!stats) throw failure("ENOENT");
    const same = stats.ino === this.#inode && stats.isDirectory();
    if (!same || folded(realPath(path)) !== folded(path)) throw failure("ESTALE");
    return path;
  }

  open(name: Buffer): HostDirectory {
    this.child(name);
    return new VerifiedDirectory(this, name);
  }

  override moved(parent: HostDirectory, name: Buffer): void {
    this.parent = parent as VerifiedDirectory;
    this.name = name;
  }

  #remembered(): Buffer {
    const names = [this.name];
    for (let above = this.parent; above; above = above.parent) names.push(above.name);
    return names.reduceRight(join);
  }
}

/** macOS and Windows find a name however it is cased, and report it as it is stored. */
function folded(path: Buffer): string {
  return path.toString().normalize().toLowerCase();
}

/** The machine's files, as the tree and the editor need them. */
import { ACCESSPERMS, ALLPERMS, DEFFILEMODE } from "../../../abi/stat.js";
import { USERS } from "../../base/users.js";
import { isProgram } from "../../fs/operations.js";
import type { Dirent, Machine } from "../../index.js";
import { baseName, formatSize, joinPath, parentPath } from "../names.js";
import { archive } from "./archive.js";
import { explaining } from "./explain.js";
import { type Report, withProgress } from "./progress.js";

const LISTED_ENTRIES_MAX = 500;
const EDITED_BYTES_MAX = 2 << 20;
const DOWNLOADED_BYTES_MAX = 1 << 30;
const CHUNK_BYTES = 1 << 20;
const OWNER_MAY_WRITE = 0o200;

export interface Entry {
  readonly name: string;
  readonly kind: "directory" | "file" | "link" | "special";
}

export interface Listing {
  /** Directories first, and then by name. */
  readonly entries: Entry[];
  readonly omitted: number;
}

export interface OpenedFile {
  readonly bytes: Uint8Array;
  readonly version: string;
  readonly isWritable: boolean;
}

export class Files {
  #temporaries = 0;

  constructor(private readonly machine: Machine) {}

  /** A directory that has gone is left out. What is listed is safely stored before the page shows it. */
  async list(directories: readonly string[]): Promise<Record<string, Listing>> {
    const listings: Record<string, Listing> = {};
    for (const path of directories) {
      const found = await this.machine.fs.readdir(path, { withFileTypes: true }).catch(() => undefined);
      if (found) listings[path] = toListing(found);
    }
    await this.machine.sync().catch(() => undefined);
    return listings;
  }

  /** Changes whenever the file does. Null if there is no such file. */
  async version(path: string): Promise<string | null> {
    const stats = await this.machine.fs.stat(path).catch(() => undefined);
    return stats ? `${stats.ino}:${stats.size}:${stats.ctimeNs}` : null;
  }

  open(path: string): Promise<OpenedFile> {
    return explaining(path, async () => {
      const version = (await this.version(path)) ?? "";
      const bytes = await this.#read(path, EDITED_BYTES_MAX, "the editor takes");
      const { uid, mode } = await this.machine.fs.stat(path);
      return { bytes, version, isWritable: uid === USERS.user.uid && (mode & OWNER_MAY_WRITE) !== 0 };
    });
  }

  /** A directory comes as a tar archive. */
  download(path: string): Promise<File> {
    return explaining(path, async () => {
      if ((await this.machine.fs.stat(path)).isDirectory()) return archive(this.machine, path);
      const bytes = await this.#read(path, DOWNLOADED_BYTES_MAX, "a download can be");
      return new File([bytes as Uint8Array<ArrayBuffer>], baseName(path));
    });
  }

  /** Returns the new version. Parents are made, and if it fails the old file is as it was. */
  write(path: string, contents: Blob): Promise<string | null> {
    return explaining(path, async () => {
      await withProgress(`Copying ${baseName(path)}`, (report) => this.#replace(path, contents, report));
      await this.machine.sync();
      return this.version(path);
    });
  }

  makeDirectory(path: string): Promise<void> {
    return explaining(path, async () => void (await this.machine.fs.mkdir(path, { recursive: true })));
  }

  async #read(path: string, sizeMax: number, whose: string): Promise<Uint8Array> {
    const stats = await this.machine.fs.stat(path);
    if (stats.isDirectory()) throw new Error("it is a directory");
    if (!stats.isFile()) throw new Error("it is a device or a pipe, and not a regular file");
    if (stats.size > sizeMax)
      throw new Error(
        `it is ${formatSize(stats.size)}, and the most that ${whose} is ${formatSize(sizeMax)}`,
      );
    return this.machine.fs.readFile(path);
  }

  /** Writes beside the file and then renames. A symbolic link is followed, and the mode is kept. */
  async #replace(path: string, contents: Blob, report: Report): Promise<void> {
    const { fs } = this.machine;
    const old = await fs.stat(path).catch(() => undefined);
    if (old && !old.isFile()) throw new Error("something other than a regular file has that name");
    const target = old ? await fs.realpath(path) : path;
    const temporary = joinPath(parentPath(target), `.new-${Date.now()}-${++this.#temporaries}`);
    const start = await readChunk(contents, 0);
    await fs.mkdir(parentPath(target), { recursive: true });
    try {
      await fs.writeFile(temporary, start, {
        flag: "wx",
        mode: isProgram(start) ? ACCESSPERMS : DEFFILEMODE,
      });
      for (let done = start.length; done < contents.size; done += CHUNK_BYTES) {
        report(done, contents.size);
        await fs.appendFile(temporary, await readChunk(contents, done));
      }
      if (old) await fs.chmod(temporary, old.mode & ALLPERMS);
      await fs.rename(temporary, target);
    } finally {
      await fs.rm(temporary, { force: true });
    }
  }
}

async function readChunk(contents: Blob, offset: number): Promise<Uint8Array> {
  return new Uint8Array(await contents.slice(offset, offset + CHUNK_BYTES).arrayBuffer());
}

const collator = new Intl.Collator(undefined, { numeric: true });

function toListing(found: readonly Dirent[]): Listing {
  const rank = ({ kind }: Entry): number => (kind === "directory" ? 0 : 1);
  // Names that are not UTF-8 can come out the same.
  const entries = [...new Map(found.map((entry) => [entry.name, entry])).values()]
    .map((entry): Entry => ({ name: entry.name, kind: kindOf(entry) }))
    .sort((a, b) => rank(a) - rank(b) || collator.compare(a.name, b.name))
    .slice(0, LISTED_ENTRIES_MAX);
  return { entries, omitted: found.length - entries.length };
}

function kindOf(entry: Dirent): Entry["kind"] {
  if (entry.isDirectory()) return "directory";
  return entry.isFile() ? "file" : entry.isSymbolicLink() ? "link" : "special";
}

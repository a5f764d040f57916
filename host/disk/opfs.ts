/**
 * Disk images in the origin private file system, as kwasi/NAME.img.
 *
 * A sync access handle is a lock too, and the browser takes it back when its worker dies, so none is
 * ever stale. An image has its full length from the start, which claims its share of the quota: a
 * disk that has been made does not run out of storage later.
 */
import { now } from "../base/clock.js";
import { messageOf, StorageError } from "../base/errors.js";
import type { BlockDevice } from "./device.js";
import { checkImageSize } from "./layout.js";
import { makeFileSystem } from "./mkfs.js";

const FOLDER = "kwasi";
/** A finished image is a whole number of these. While it is being formatted, it is one byte longer. */
const SIZE_UNIT = 4096;
const UNFINISHED = 1;
/** After a reload the old page's worker may live on for a moment. Chromium gives a busy one two seconds. */
const LOCK_PATIENCE_MS = 4000;
const LOCK_RETRY_MS = 50;
const EXPORT_PIECE_SIZE = 8 << 20;

/** TypeScript declares this for workers only. */
interface SyncAccessHandle {
  read(bytes: Uint8Array, options: { at: number }): number;
  write(bytes: Uint8Array, options: { at: number }): number;
  getSize(): number;
  truncate(size: number): void;
  flush(): void;
  close(): void;
}

interface LockableFile extends FileSystemFileHandle {
  createSyncAccessHandle(): Promise<SyncAccessHandle>;
}

/** Those that this thread has open, by name. */
const openImages = new Map<string, BlockDevice>();

class OpfsDevice implements BlockDevice {
  onClose: (() => void) | undefined;

  constructor(
    private readonly name: string,
    private readonly handle: SyncAccessHandle,
    readonly size: number,
  ) {}

  read(bytes: Uint8Array, at: number): void {
    if (this.handle.read(bytes, { at }) !== bytes.length) throw new Error("the image could not be read");
  }

  /** Firefox tells of a full quota by a short count. */
  write(bytes: Uint8Array, at: number): void {
    if (this.handle.write(bytes, { at }) !== bytes.length) throw noRoom(this.name, this.size);
  }

  flush(): void {
    this.handle.flush();
  }

  close(): void {
    this.handle.close();
    this.onClose?.();
  }
}

/** Opens the image, or makes one of about `size` bytes. One that exists keeps its own size. Needs a worker. */
export async function openOpfsImage(name: string, size: number): Promise<BlockDevice> {
  checkImageSize(size);
  const handle = await lock(name, size);
  try {
    const length = handle.getSize();
    if (length === 0 || length % SIZE_UNIT === UNFINISHED) format(name, handle, size);
    return register(name, new OpfsDevice(name, handle, handle.getSize()));
  } catch (error) {
    handle.close();
    throw explain(error, name, size);
  }
}

/** A copy of the image, as e2fsprogs and `kwasi --disk` take it. If it is mounted, sync the machine first. */
export async function readOpfsImage(name: string): Promise<Blob> {
  const device = openImages.get(name);
  if (!device) {
    const file = await (await openFolder()).getFileHandle(fileName(name)).catch((error: unknown) => {
      if (!isNamed(error, "NotFoundError")) throw error;
      throw new DOMException(`there is no image named "${name}"`, "NotFoundError");
    });
    return new Blob([await (await file.getFile()).arrayBuffer()]);
  }
  const pieces: Blob[] = [];
  for (let at = 0; at < device.size; at += EXPORT_PIECE_SIZE) {
    const piece = new Uint8Array(Math.min(EXPORT_PIECE_SIZE, device.size - at));
    device.read(piece, at);
    pieces.push(new Blob([piece]));
  }
  return new Blob(pieces);
}

/** Deletes the image, if there is one. No machine may have it mounted. */
export async function removeOpfsImage(name: string): Promise<void> {
  const folder = await openFolder();
  await whenUnlocked(name, () => folder.removeEntry(fileName(name))).catch((error: unknown) => {
    if (!isNamed(error, "NotFoundError")) throw error;
  });
}

async function lock(name: string, size: number): Promise<SyncAccessHandle> {
  try {
    const folder = await openFolder();
    if (!("DedicatedWorkerGlobalScope" in globalThis))
      throw new StorageError("not-in-worker", "opfs works only in a machine that a web worker has booted");
    if (!("createSyncAccessHandle" in FileSystemFileHandle.prototype))
      throw new StorageError("unsupported", "this browser lacks createSyncAccessHandle, which opfs needs");
    const file = (await folder.getFileHandle(fileName(name), { create: true })) as LockableFile;
    return await whenUnlocked(name, () => file.createSyncAccessHandle());
  } catch (error) {
    throw explain(error, name, size);
  }
}

/**
 * Firefox would keep a page that has been left in its back-forward cache, with the image still locked
 * against the site's next page. It never keeps one that holds a Web Lock.
 */
function register(name: string, device: OpfsDevice): OpfsDevice {
  const closed = new Promise<void>((resolve) => {
    device.onClose = () => {
      device.onClose = undefined;
      openImages.delete(name);
      resolve();
    };
  });
  openImages.set(name, device);
  void navigator.locks?.request(`${FOLDER}/${name}`, { mode: "shared" }, () => closed);
  return device;
}

/** The length says whether this has finished, so a page that dies part-way leaves an image that is made again. */
function format(name: string, handle: SyncAccessHandle, wanted: number): void {
  const size = wanted - (wanted % SIZE_UNIT);
  handle.truncate(0);
  try {
    handle.truncate(size + UNFINISHED);
    // In a private window, Chromium's truncate fails silently.
    if (handle.read(new Uint8Array(UNFINISHED), { at: size }) !== UNFINISHED) throw noRoom(name, size);
    makeFileSystem(new OpfsDevice(name, handle, size));
    handle.flush();
  } catch (error) {
    handle.truncate(0);
    throw error;
  }
  handle.truncate(size);
  handle.flush();
}

async function openFolder(): Promise<FileSystemDirectoryHandle> {
  if (!globalThis.navigator?.storage?.getDirectory) {
    const cause = globalThis.isSecureContext === false ? "needs HTTPS or localhost" : "is missing here";
    throw new StorageError("unsupported", `the origin private file system (OPFS) ${cause}`);
  }
  const root = await navigator.storage.getDirectory().catch((error: unknown) => {
    const message = `the browser refuses this page storage, as it may in a private window: ${messageOf(error)}`;
    throw new StorageError("unsupported", message);
  });
  return root.getDirectoryHandle(FOLDER, { create: true });
}

function fileName(name: string): string {
  if (typeof name !== "string" || !/^[^/\\\0]{1,200}$/.test(name))
    throw new TypeError(`"${String(name)}" cannot be the name of an image`);
  return `${name}.img`;
}

async function whenUnlocked<T>(name: string, attempt: () => Promise<T>): Promise<T> {
  for (const deadline = now() + LOCK_PATIENCE_MS; ;) {
    const isLastTry = now() >= deadline || openImages.has(name);
    try {
      return await attempt();
    } catch (error) {
      // Safari gives the second name.
      if (!isNamed(error, "NoModificationAllowedError", "InvalidStateError")) throw error;
      if (isLastTry)
        throw new StorageError("in-use", `the image "${name}" is in use by another tab or machine`);
    }
    await new Promise((resolve) => setTimeout(resolve, LOCK_RETRY_MS));
  }
}

function isNamed(error: unknown, ...names: string[]): boolean {
  return error instanceof DOMException && names.includes(error.name);
}

function explain(error: unknown, name: string, size: number): unknown {
  return isNamed(error, "QuotaExceededError") ? noRoom(name, size) : error;
}

function noRoom(name: string, size: number): StorageError {
  const mebibytes = Math.ceil(size / 2 ** 20);
  return new StorageError(
    "quota",
    `the browser's storage quota has no room for the image "${name}" (${mebibytes} MiB)`,
  );
}

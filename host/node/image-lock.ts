/**
 * One writer to an image at a time.
 *
 * A lock file would outlive a crash, and Node has no flock. The BSDs and macOS can lock a file as it is
 * opened. On Linux and Windows the lock is a local socket that has a name but no file. Either way the
 * system lets go of it when the process ends, however that happens.
 */
import { once } from "node:events";
import type { BigIntStats } from "node:fs";
import { connect, createServer } from "node:net";

export const IN_USE = "it is in use by another machine";

const O_SHLOCK = 0x10;
const O_EXLOCK = 0x20;
const SOCKET_PREFIXES: Partial<Record<NodeJS.Platform, string>> = { linux: "\0", win32: "\\\\.\\pipe\\" };

/** What to add to the flags of `open`. */
export function lockFlags(isWriter: boolean): number {
  if (!/darwin|bsd/.test(process.platform)) return 0;
  return isWriter ? O_EXLOCK : O_SHLOCK;
}

/** A reader takes no lock, but it is turned away while there is a writer. Resolves to what unlocks the image. */
export async function lockImage({ dev, ino }: BigIntStats, isWriter: boolean): Promise<() => void> {
  const prefix = SOCKET_PREFIXES[process.platform];
  const name = `${prefix}kwasi-image-${dev}-${ino}`;
  if (prefix && isWriter) return hold(name);
  if (prefix && (await isHeld(name))) throw new Error(IN_USE);
  return () => undefined;
}

async function hold(name: string): Promise<() => void> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen({ path: name, exclusive: true }), "listening");
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "EADDRINUSE"
      ? new Error(IN_USE, { cause: error })
      : error;
  }
  return () => server.close();
}

async function isHeld(name: string): Promise<boolean> {
  const socket = connect(name);
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

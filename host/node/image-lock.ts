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
/** The length of `sun_path` on Linux. */
const SOCKET_NAME_SIZE = 108;

/** What to add to the flags of `open`. */
export function lockFlags(isWriter: boolean): number {
  if (!/darwin|bsd/.test(process.platform)) return 0;
  return isWriter ? O_EXLOCK : O_SHLOCK;
}

/** A reader takes no lock, but it is turned away while there is a writer. Resolves to what unlocks the image. */
export async function lockImage({ dev, ino }: BigIntStats, isWriter: boolean): Promise<() => void> {
  const name = socketName(`kwasi-image-${dev}-${ino}`);
  if (name && isWriter) return hold(name);
  if (name && (await isHeld(name))) throw new Error(IN_USE);
  return () => undefined;
}

function socketName(name: string): string | undefined {
  // Padding is part of such a name. Some releases of Node add it and some do not, so it is not left to them.
  if (process.platform === "linux") return `\0${name}`.padEnd(SOCKET_NAME_SIZE, "\0");
  return process.platform === "win32" ? `\\\\.\\pipe\\${name}` : undefined;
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

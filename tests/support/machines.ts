/** Machines and host directories that last for one test. */
import { existsSync, mkdirSync, mkdtempSync, realpathSync, statfsSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { boot } from "kwasi";
import { onTestFinished } from "vitest";
import { removeTree } from "./remove.js";

export async function bootForTest(options = {}) {
  const machine = await boot(options);
  onTestFinished(() => machine.close());
  return machine;
}

export const CLI = fileURLToPath(new URL("../../dist/host/node/bundled-cli.js", import.meta.url));

/** `inMemory` asks for a RAM disk, for tools that flush a lot. */
export function hostDirectory(files = {}, { inMemory = false } = {}) {
  const parent = inMemory && hasRoomInMemory() ? RAM_DISK : tmpdir();
  const directory = realpathSync(mkdtempSync(join(parent, "kwasi-test-")));
  onTestFinished(() => removeTree(directory));
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), contents);
  }
  return directory;
}

const RAM_DISK = "/dev/shm";

function hasRoomInMemory() {
  if (!existsSync(RAM_DISK)) return false;
  const { bavail, bsize } = statfsSync(RAM_DISK);
  return bavail * bsize > 2 ** 30;
}

/** Lets everything that can run do so. */
export async function settle() {
  for (let i = 0; i < 5; i++) await new Promise((resolve) => setImmediate(resolve));
}

export async function isPending(promise) {
  let pending = true;
  const done = () => (pending = false);
  promise.then(done, done);
  await settle();
  return pending;
}

/** Reads from a stream until it has given `expected`, and returns all that it gave. */
export async function readUntil(stream, expected) {
  const reader = stream.getReader();
  let text = "";
  while (!text.includes(expected)) {
    const { done, value } = await reader.read();
    if (done)
      throw new Error(`the stream ended with ${JSON.stringify(text)}, before ${JSON.stringify(expected)}`);
    text += Buffer.from(value).toString();
  }
  reader.releaseLock();
  return text;
}

export { text as readAll } from "node:stream/consumers";

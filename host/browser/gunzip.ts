/**
 * gunzip, on a browser's DecompressionStream. That takes exactly one member, and fails at any byte
 * after it without saying where. But a .gz file may have many members, and zeros at its end.
 * So the input is cut wherever a member could end, and the piece that fails shows where one did.
 */
import { startsWith } from "../base/bytes.js";
import { concatenate } from "../base/memory.js";

/** The magic number, and the only compression method. */
const MEMBER_START = [0x1f, 0x8b, 0x08];
/** An empty member ends in this many zeros of its own. */
const OWN_ZEROS_MAX = 9;
/** A piece is inflated all at once, to as much as a thousand times its size. */
const PIECE_SIZE_MAX = 64 << 10;

interface Attempt {
  readonly output: Uint8Array[];
  /** Where the piece that failed begins, if one did. */
  readonly failedAt?: number;
}

/** Rejects with a RangeError if the result would be larger than `sizeMax`. */
export async function gunzipByStream(bytes: Uint8Array, sizeMax: number): Promise<Uint8Array> {
  let zerosStart = bytes.length;
  while (bytes[zerosStart - 1] === 0) zerosStart--;

  const members: Uint8Array[] = [];
  for (let start = 0, room = sizeMax; start < zerosStart;) {
    let end = bytes.length;
    let attempt = await inflate(bytes.subarray(start), zerosStart - start, room);
    if (attempt.failedAt !== undefined) {
      end = start + attempt.failedAt;
      attempt = await inflate(bytes.subarray(start, end), Infinity, room);
    }
    if (attempt.failedAt !== undefined) throw new Error(`the gzip member at byte ${start} is damaged`);
    const member = concatenate(attempt.output);
    members.push(member);
    room -= member.length;
    start = end;
  }
  return members.length === 1 ? members[0] : concatenate(members);
}

async function inflate(bytes: Uint8Array, zerosStart: number, room: number): Promise<Attempt> {
  const { readable, writable } = new DecompressionStream("gzip");
  const output: Uint8Array[] = [];
  const collector = new WritableStream<Uint8Array>({
    write(chunk) {
      if ((room -= chunk.length) < 0) throw new RangeError("too much data");
      output.push(chunk);
    },
  });
  const [failedAt] = await Promise.all([
    feed(writable.getWriter(), bytes, zerosStart),
    readable.pipeTo(collector).catch((error: unknown) => {
      if (room < 0) throw error;
    }),
  ]);
  return { output, failedAt };
}

async function feed(
  writer: WritableStreamDefaultWriter<BufferSource>,
  bytes: Uint8Array,
  zerosStart: number,
): Promise<number | undefined> {
  let start = 0;
  try {
    while (start < bytes.length) {
      const end = pieceEnd(bytes, start, zerosStart);
      await writer.write(new Uint8Array(bytes.subarray(start, end)));
      start = end;
    }
    await writer.close();
  } catch {
    return start;
  }
}

function pieceEnd(bytes: Uint8Array, start: number, zerosStart: number): number {
  if (start >= zerosStart && start < zerosStart + OWN_ZEROS_MAX) return start + 1;
  const limit = Math.min(start + PIECE_SIZE_MAX, start < zerosStart ? zerosStart : Infinity, bytes.length);
  let end = start + 1;
  while (end < limit && !(bytes[end] === MEMBER_START[0] && startsWith(bytes.subarray(end), MEMBER_START)))
    end++;
  return end;
}

/** Between text and bytes. */

const encoder = new TextEncoder();
/** A byte-order mark is data like any other, and must not vanish. */
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** What the API takes wherever it takes the contents of a file. */
export type Data = string | ArrayBufferView | ArrayBuffer;

export function isData(value: unknown): value is Data {
  return typeof value === "string" || ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
}

export function toBytes(data: Data): Uint8Array {
  if (typeof data === "string") return encoder.encode(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  throw new TypeError(`expected text or bytes, not ${data === null ? "null" : typeof data}`);
}

export function toText(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function startsWith(bytes: Uint8Array, prefix: ArrayLike<number>): boolean {
  for (let i = 0; i < prefix.length; i++) if (bytes[i] !== prefix[i]) return false;
  return true;
}

export function areEqual(left: Uint8Array, right: Uint8Array | undefined): boolean {
  return left.length === right?.length && startsWith(left, right);
}

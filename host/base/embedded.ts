/**
 * Wasm modules, as the build embeds them in JavaScript: no bundler needs to be told about them, and
 * they are at hand synchronously. Each byte has a code of its own, in printable ASCII. Base64 would
 * spell the same bytes in three ways, by where they fall, and so be a third larger after gzip.
 */

export interface EmbeddedModule {
  /** By byte. A common byte has one character, and a rare one has a prefix and a second character. */
  readonly codes: readonly string[];
  readonly text: string;
}

/** This character and the one after it are the prefixes. scripts/bundle/embed.js agrees. */
const FIRST_PREFIX = "}".charCodeAt(0);

export function decodeModule({ codes, text }: EmbeddedModule): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  const byteOf = new Uint8Array(1 << 16);
  codes.forEach((code, byte) => {
    byteOf[encoder.encode(code).reduce((key, character) => (key << 8) | character)] = byte;
  });
  const buffer = encoder.encode(text);
  return buffer.subarray(0, decodeInPlace(buffer, byteOf));
}

function decodeInPlace(buffer: Uint8Array, byteOf: Uint8Array): number {
  let length = 0;
  for (let i = 0; i < buffer.length; i++) {
    const first = buffer[i];
    buffer[length++] = byteOf[first < FIRST_PREFIX ? first : (first << 8) | buffer[++i]];
  }
  return length;
}

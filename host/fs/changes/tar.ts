/** Writing tar headers: ustar, with a pax header before it for what does not fit. */
import { concatenate } from "../../base/memory.js";

const BLOCK_SIZE = 512;
const NAME_SIZE = 100;
const SECOND = 1_000_000_000n;
/** What eleven octal digits hold. */
const LONG_NUMBER_MAX = 8 ** 11 - 1;
const ID_MAX = 8 ** 7 - 1;

export const END_OF_ARCHIVE = new Uint8Array(2 * BLOCK_SIZE);

/** Its strings hold bytes, one to a code unit. */
export interface Header {
  readonly path: string;
  readonly typeFlag: string;
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  readonly size: number;
  readonly mtimeNs: bigint;
  readonly target: string;
}

export function padding(size: number): Uint8Array {
  return new Uint8Array((BLOCK_SIZE - (size % BLOCK_SIZE)) % BLOCK_SIZE);
}

export function tarHeader(header: Header): Uint8Array {
  const time = header.mtimeNs > 0n ? header.mtimeNs : 0n;
  const records = [
    header.path.length > NAME_SIZE && paxRecord("path", header.path),
    header.target.length > NAME_SIZE && paxRecord("linkpath", header.target),
    header.uid > ID_MAX && paxRecord("uid", String(header.uid)),
    header.gid > ID_MAX && paxRecord("gid", String(header.gid)),
    time !== 0n && paxRecord("mtime", `${time / SECOND}.${String(time % SECOND).padStart(9, "0")}`),
  ]
    .filter(Boolean)
    .join("");
  const main = ustarHeader({ ...header, mtimeNs: time });
  if (records === "") return main;
  const extension = ustarHeader({
    ...header,
    path: "PaxHeader",
    typeFlag: "x",
    size: records.length,
    mtimeNs: 0n,
    target: "",
  });
  return concatenate([extension, toBlock(records, records.length), padding(records.length), main]);
}

/** A record starts with its own length, the digits of that included. */
function paxRecord(key: string, value: string): string {
  const rest = ` ${key}=${value}\n`;
  return String(rest.length + String(rest.length + String(rest.length).length).length) + rest;
}

function ustarHeader({ path, typeFlag, mode, uid, gid, size, mtimeNs, target }: Header): Uint8Array {
  const text = (value: string): string => value.slice(0, NAME_SIZE).padEnd(NAME_SIZE, "\0");
  const octal = (value: number, most: number): string =>
    `${Math.min(value, most).toString(8).padStart(most.toString(8).length, "0")}\0`;
  const before =
    text(path) +
    [mode, uid, gid].map((value) => octal(value, ID_MAX)).join("") +
    [size, Number(mtimeNs / SECOND)].map((value) => octal(value, LONG_NUMBER_MAX)).join("");
  const after = `${typeFlag}${text(target)}ustar\x0000`;
  // The checksum is taken with spaces in its own place.
  const sum = toBlock(before + " ".repeat(8) + after, BLOCK_SIZE).reduce((total, byte) => total + byte, 0);
  return toBlock(before + octal(sum, ID_MAX) + after, BLOCK_SIZE);
}

function toBlock(text: string, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, i) => text.charCodeAt(i) || 0);
}

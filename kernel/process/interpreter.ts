/** The #! line that names a script's interpreter. */
import { addressOf, Bytes, copyBytes, findByte, sameBytes } from "../base/bytes";
import { INTERPRETER_LINE_MAX } from "../base/limits";

const MARK: Bytes = [0x23, 0x21];
const BYTE_ORDER_MARK: Bytes = [0xef, 0xbb, 0xbf];
const NEWLINE: u8 = 0x0a;
const SPACE: u8 = 0x20;

export class InterpreterLine {
  constructor(
    readonly path: Bytes,
    /** The rest of the line, which is one argument; empty if there is none. */
    readonly argument: Bytes,
  ) {}

  /** The interpreter, its argument, the script, and then the script's arguments but the first. */
  argumentsFor(script: Bytes, args: Bytes): Bytes {
    const first = min(findByte(addressOf(args), args.length, 0) + 1, args.length);
    let list = terminated(this.path);
    if (this.argument.length > 0) list = list.concat<Bytes>(terminated(this.argument));
    return list.concat<Bytes>(terminated(script)).concat<Bytes>(args.slice<Bytes>(first));
  }
}

function terminated(text: Bytes): Bytes {
  return text.concat<Bytes>(new StaticArray<u8>(1));
}

/**
 * Null if the file does not start with a whole line that names an interpreter. A byte-order mark
 * before it and a carriage return after it are passed over, so a script saved on Windows runs.
 */
export function parseInterpreterLine(header: usize, length: i32): InterpreterLine | null {
  let end = header + findByte(header, length, NEWLINE);
  if (end == header + INTERPRETER_LINE_MAX) return null;
  let start = startsWith(header, end, BYTE_ORDER_MARK) ? header + BYTE_ORDER_MARK.length : header;
  if (!startsWith(start, end, MARK) || findByte(start, i32(end - start), 0) < i32(end - start)) return null;

  start = skip(start + MARK.length, end, true);
  while (end > start && isBlank(end - 1)) end--;
  if (start == end) return null;
  const pathEnd = skip(start, end, false);
  const argument = skip(pathEnd, end, true);
  return new InterpreterLine(
    copyBytes(start, i32(pathEnd - start)),
    copyBytes(argument, i32(end - argument)),
  );
}

function startsWith(start: usize, end: usize, prefix: Bytes): bool {
  return start + prefix.length <= end && sameBytes(start, addressOf(prefix), prefix.length);
}

function isBlank(address: usize): bool {
  return load<u8>(address) <= SPACE;
}

/** Passes over blanks, or over all but blanks. */
function skip(at: usize, end: usize, blanks: bool): usize {
  while (at < end && isBlank(at) == blanks) at++;
  return at;
}

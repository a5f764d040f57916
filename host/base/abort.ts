/** AssemblyScript's `abort` import, which it calls for a failed assertion or a bad index. */
import { ObjectHeader } from "../../abi/runtime.js";
import type { MemoryView } from "./memory.js";

export function abortImport(
  memory: MemoryView,
  makeError: (text: string) => Error,
): (message: number, file: number, line: number) => never {
  return (message, file, line) => {
    throw makeError(
      `${readString(memory, message) || "assertion failed"} (${readString(memory, file)}:${line})`,
    );
  };
}

/** A string is UTF-16, with its size in its header. */
function readString(memory: MemoryView, address: number): string {
  if (address === 0) return "";
  const size = memory.data.getUint32((address >>> 0) - ObjectHeader.Size, true);
  return new TextDecoder("utf-16le").decode(memory.subarray(address, size));
}

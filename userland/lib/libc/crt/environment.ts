/** The arguments and the environment. */
import * as wasi from "../../../generated/wasi_snapshot_preview1";
import { ByteBuffer, stringAt } from "../string/bytes";
import { RESULT } from "./errno";

const SIZE = RESULT + sizeof<u32>();

/** Splits NUL-terminated strings that lie end to end. */
function splitList(text: usize, size: i32): string[] {
  const strings = new Array<string>();
  for (let start = 0, end = 0; end < size; end++) {
    if (load<u8>(text + end) != 0) continue;
    strings.push(stringAt(text + start, end - start));
    start = end + 1;
  }
  return strings;
}

function fetchList(ofEnvironment: bool): string[] {
  if (ofEnvironment) wasi.environ_sizes_get(RESULT, SIZE);
  else wasi.args_sizes_get(RESULT, SIZE);
  const size = load<i32>(SIZE);
  const buffer = new ByteBuffer(size + load<i32>(RESULT) * sizeof<u32>());
  if (ofEnvironment) wasi.environ_get(buffer.address + size, buffer.address);
  else wasi.args_get(buffer.address + size, buffer.address);
  return splitList(buffer.address, size);
}

export function getArguments(): string[] {
  return fetchList(false);
}

let variables: string[] | null = null;

/** The "NAME=value" strings. Changing the array changes the environment. */
export function environ(): string[] {
  if (!variables) variables = fetchList(true);
  return variables!;
}

export function getenv(name: string): string | null {
  const entries = environ();
  const prefix = name + "=";
  for (let i = 0; i < entries.length; i++) {
    if (entries[i].startsWith(prefix)) return entries[i].substring(prefix.length);
  }
  return null;
}

export function unsetenv(name: string): void {
  const entries = environ();
  for (let i = entries.length - 1; i >= 0; i--) if (entries[i].startsWith(name + "=")) entries.splice(i, 1);
}

export function setenv(name: string, value: string): void {
  unsetenv(name);
  environ().push(`${name}=${value}`);
}

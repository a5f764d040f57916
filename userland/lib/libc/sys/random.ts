import * as wasi from "../../../generated/wasi_snapshot_preview1";

export function getrandom(buffer: usize, length: i32): void {
  wasi.random_get(buffer, length);
}

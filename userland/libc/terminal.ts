/** Terminals. */
import { FdstatField, Right, WasiFileType } from "../../abi/wasi";
import * as wasi from "../generated/wasi_snapshot_preview1";

const FDSTAT = memory.data(FdstatField.SIZEOF, 8);

/** Leaves `errno` alone. */
export function isatty(fd: i32): bool {
  if (wasi.fd_fdstat_get(fd, FDSTAT)) return false;
  const seekable = load<u32>(FDSTAT + FdstatField.RightsBase) & Right.FdSeek;
  return load<u8>(FDSTAT + FdstatField.FileType) == WasiFileType.CharDevice && !seekable;
}

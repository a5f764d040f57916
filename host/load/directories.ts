/** The preopens that a stock program starts with: its command's, or else the whole tree as its library expects it. */
import { O_CLOEXEC } from "../../abi/fcntl.js";
import { PreopenKind } from "../../abi/host.js";
import type { Routine } from "../binding/routine.js";
import { openDirectory } from "../fs/operations.js";
import type { Process } from "../run/process.js";
import type { PathStyle } from "../wasm/prepare.js";

/**
 * To wasi-libc, this and "." and "/" are all one name, and it takes the last. A library that does tell a relative
 * path from an absolute one has no use for it. So only paths that are in doubt arrive here.
 */
const EITHER = "/./";

/** wasi-libc uses the last. Zig takes the first for the working directory, whatever its name. */
const PREOPENS: Record<PathStyle, readonly string[]> = {
  native: [],
  posix: [],
  fromPwd: ["/"],
  fromCwd: [".", "/"],
  asWritten: [".", "/", "./"],
  unknown: [".", "/", EITHER],
};

export function* grantDirectories({ calls, family }: Process, style: PathStyle): Routine {
  if (style !== "native" && family?.confined) return calls.confine();
  if (style === "fromPwd") yield* calls.correctPwd();
  for (const name of PREOPENS[style]) {
    const kind = name === EITHER ? PreopenKind.CwdOrRoot : PreopenKind.Plain;
    calls.preopen(yield* openDirectory(calls, name, O_CLOEXEC), name, kind);
  }
}

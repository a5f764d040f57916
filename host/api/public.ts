/// <reference lib="esnext.disposable" preserve="true" />
/** What `kwasi` exports on every platform, besides `boot`. */
export type { Data } from "../base/bytes.js";
export type { Result, SignalName } from "./command/command.js";
export type { ChildProcess } from "./command/start.js";
export type { Change, ChangeKind } from "../fs/changes/compare.js";
export type { BlockDevice } from "../disk/device.js";
export { MemoryDevice } from "../disk/memory-device.js";
export { makeFileSystem } from "../disk/mkfs.js";
export type { CommandContext, CommandFunction, CommandInput, CommandOutput } from "../load/commands.js";
export { readOpfsImage, removeOpfsImage } from "../disk/opfs.js";
export { StorageError, SystemError } from "../base/errors.js";
export type { FileSystem } from "../fs/file-system.js";
export type { Dirent, Stats } from "../fs/stats.js";
export type { Machine } from "./machine.js";
export type { BootOptions, CloneOptions, MountOptions } from "../boot/options.js";
export type { CommandOptions, SpawnOptions, TerminalSize } from "./command/options.js";
export type { Limits } from "../run/limits.js";
export type { ToolchainOptions, ToolchainProgress } from "../toolchain/options.js";
export type * from "./trace/events.js";
export type * from "./trace/snapshot.js";
export { formatTraceEvent } from "./trace/format.js";

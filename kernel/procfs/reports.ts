/** The text of the files in /proc. A string here holds bytes, one to a code unit. */
import { O_APPEND, O_NONBLOCK } from "../../abi/fcntl";
import { PATH_MAX } from "../../abi/limits";
import { FileType, MNT_NODEV, MNT_NOSUID } from "../../abi/stat";
import { mounts, rootVnode } from "../../vfs/mount";
import { pathOf } from "../../vfs/name/getcwd";
import { Vattr } from "../../vfs/vattr";
import { Vnode } from "../../vfs/vnode";
import { VOP_PRINT } from "../../vfs/vop";
import { addressOf, bytesToText, copyBytes, findByte } from "../base/bytes";
import { monotonic, NANOSECONDS_PER_MILLISECOND } from "../base/clock";
import { memoryQuota } from "../base/limits";
import { Thread, ThreadState } from "../base/sched/thread";
import { OpenFile } from "../file/file";
import { Process } from "../process/process";
import { sessionOf } from "../process/session";
import { blockedSignals } from "../process/signal";

const KIBIBYTE = 1024;

function line(name: string, value: string): string {
  return `${name}:\t${value}\n`;
}

/** To a hundredth. */
function seconds(nanoseconds: i64): string {
  const hundredths = nanoseconds / (10 * NANOSECONDS_PER_MILLISECOND);
  return `${hundredths / 100}.${(hundredths % 100).toString().padStart(2, "0")}`;
}

/** Writes what would break a line into fields as \ooo. */
function escaped(text: string): string {
  let result = "";
  for (let i = 0; i < text.length; i++) {
    const character = text.charAt(i);
    const octal = text.charCodeAt(i).toString(8);
    result += "\\ \t\n".includes(character) ? "\\" + octal.padStart(3, "0") : character;
  }
  return result;
}

export function commandName(proc: Process): string {
  const args = addressOf(proc.args);
  const first = bytesToText(copyBytes(args, findByte(args, min(proc.args.length, PATH_MAX), 0)));
  return first.substring(first.lastIndexOf("/") + 1);
}

function stateOf(proc: Process): string {
  if (proc.isZombie) return "Z (zombie)";
  if (proc.stopped) return "T (stopped)";
  return isAsleep(proc) ? "S (sleeping)" : "R (running)";
}

export function isAsleep(proc: Process): bool {
  return proc.threads.every((thread: Thread): bool => thread.state == ThreadState.Sleeping);
}

/** That of its first thread. */
export function waitChannelOf(proc: Process): string {
  if (!isAsleep(proc)) return "-";
  const channels = proc.threads[0].channels;
  return channels.length > 0 ? channels[0].name : "sleep";
}

/** In Linux's form, where signal n is bit n - 1. */
function signalSet(set: i32): string {
  return (u32(set) >> 1).toString(16).padStart(16, "0");
}

export function statusReport(proc: Process): string {
  const cred = proc.cred;
  const signals = proc.signals;
  const terminal = sessionOf(proc).terminal;
  return [
    line("Name", commandName(proc).replaceAll("\n", "\\n")),
    line("State", stateOf(proc)),
    line("Pid", proc.pid.toString()),
    line("PPid", proc.parentPid.toString()),
    line("Pgid", proc.group!.pgid.toString()),
    line("Sid", sessionOf(proc).sid.toString()),
    line("Uid", `${cred.realUid}\t${cred.uid}\t${cred.savedUid}`),
    line("Gid", `${cred.realGid}\t${cred.gid}\t${cred.savedGid}`),
    line("Groups", cred.groups.join(" ")),
    line("Tty", terminal ? `pts/${terminal.number}` : "?"),
    line("Tpgid", terminal ? terminal.foreground!.pgid.toString() : "-1"),
    line("Nice", proc.nice.toString()),
    line("Wchan", waitChannelOf(proc)),
    line("CpuTime", seconds(proc.cpuTime)),
    line("StartTime", seconds(proc.startTime)),
    line("VmSize", `${proc.memoryBytes / KIBIBYTE} kB`),
    line("SigPnd", signalSet(signals.pending)),
    line("SigBlk", signalSet(blockedSignals(proc))),
    line("SigIgn", signalSet(signals.ignored)),
    line("SigCgt", signalSet(signals.caught)),
  ].join("");
}

export function describeVnode(vp: Vnode): string {
  const path = pathOf(vp, rootVnode());
  return path ? bytesToText(path) : `(deleted ${vp.mount.typeName} file ${vp.fileid})`;
}

/** A path, or something like "pipe:[7]". */
export function describeFile(file: OpenFile): string {
  const vp = file.vnode;
  if (vp) return describeVnode(vp);
  const vattr = new Vattr();
  return file.stat(vattr) ? "(revoked)" : `pipe:[${vattr.fileid}]`;
}

export function typeName(type: FileType): string {
  // prettier-ignore
  switch (type) {
    case FileType.Regular: return "file";
    case FileType.Directory: return "directory";
    case FileType.Symlink: return "symlink";
    case FileType.Fifo: return "pipe";
    case FileType.Socket: return "socket";
    case FileType.CharDevice: return "device";
    case FileType.BlockDevice: return "block";
    default: return "revoked";
  }
}

/** `vattr` is what `stat` has said of the file. */
export function descriptorReport(file: OpenFile, vattr: Vattr): string {
  const access = (file.readable ? "r" : "") + (file.writable ? "w" : "");
  const vp = file.vnode;
  return [
    line("pos", file.offset.toString()),
    line(
      "flags",
      access + (file.flags & O_APPEND ? ",append" : "") + (file.flags & O_NONBLOCK ? ",nonblock" : ""),
    ),
    line("type", typeName(file.type)),
    line("dev", vattr.fsid.toString()),
    line("ino", vattr.fileid.toString()),
    line("size", vattr.size.toString()),
    line("mode", vattr.mode.toString(8)),
    line("file", vp ? VOP_PRINT(vp) : typeName(file.type)),
  ].join("");
}

export function mountsReport(): string {
  let text = "";
  for (let i = 0; i < mounts.length; i++) {
    const mount = mounts[i];
    let options = mount.readOnly ? "ro" : "rw";
    if (mount.flags & MNT_NOSUID) options += ",nosuid";
    if (mount.flags & MNT_NODEV) options += ",nodev";
    text += `${mount.source} ${escaped(describeVnode(mount.root!))} ${mount.typeName} ${options} 0 0\n`;
  }
  return text;
}

function memoryLine(name: string, bytes: i64): string {
  const NAME_WIDTH = 16;
  const FIGURE_WIDTH = 8;
  return `${`${name}:`.padEnd(NAME_WIDTH)}${(bytes / KIBIBYTE).toString().padStart(FIGURE_WIDTH)} kB\n`;
}

export function memoryReport(): string {
  const free = memoryQuota.limit - memoryQuota.used;
  return (
    memoryLine("MemTotal", memoryQuota.limit) + memoryLine("MemFree", free) + memoryLine("MemAvailable", free)
  );
}

export function uptimeReport(): string {
  return `${seconds(monotonic())}\n`;
}

/** A picture of the kernel's tables, for the host: see host/api/trace/snapshot.ts. Taking it changes nothing. */
import { FileType } from "../../abi/stat";
import { Mount, mounts, rootVnode } from "../../vfs/mount";
import { pathOf } from "../../vfs/name/getcwd";
import { Vnode } from "../../vfs/vnode";
import { VOP_PRINT } from "../../vfs/vop";
import { bytesToText } from "../base/bytes";
import { monotonic } from "../base/clock";
import { collectIfDue } from "../base/collector";
import { showOpenFlags } from "../base/generated/names";
import * as host from "../base/host";
import { OpenFile } from "../file/file";
import { Pipe, PipeFile } from "../ipc/pipe";
import { guestProcesses, Process } from "../process/process";
import { sessionOf } from "../process/session";
import { commandName, describeVnode, isAsleep, typeName, waitChannelOf } from "../procfs/reports";
import { json } from "./json";

/** Whatever is shared is named by its id where it is met, and noted here to be described afterwards. */
class Met {
  readonly files: Set<OpenFile> = new Set<OpenFile>();
  readonly vnodes: Set<Vnode> = new Set<Vnode>();
  readonly pipes: Set<Pipe> = new Set<Pipe>();
}

export function inspect(): void {
  collectIfDue();
  const met = new Met();
  json.restart().number("time", monotonic());
  describeAll<Process>("processes", guestProcesses(), describeProcess, met);
  describeAll<Mount>("mounts", mounts, describeMount, met);
  describeAll<OpenFile>("files", met.files.values(), describeOpenFile, met);
  describeAll<Vnode>("vnodes", met.vnodes.values(), describeOneVnode, met);
  describeAll<Pipe>("pipes", met.pipes.values(), describePipe, met);
  json.endObject();
  host.snapshot(json.address, json.length);
}

function describeAll<T>(name: string, items: T[], describe: (item: T, met: Met) => void, met: Met): void {
  json.list(name);
  for (let i = 0; i < items.length; i++) {
    json.object();
    describe(items[i], met);
    json.endObject();
  }
  json.endList();
}

function describeProcess(proc: Process, met: Met): void {
  const terminal = sessionOf(proc).terminal;
  json
    .number("pid", proc.pid)
    .number("ppid", proc.parentPid)
    .number("pgid", proc.group!.pgid)
    .number("sid", sessionOf(proc).sid)
    .number("uid", proc.cred.uid)
    .text("command", commandName(proc))
    .text("state", stateOf(proc))
    .text("waitChannel", isAsleep(proc) ? waitChannelOf(proc) : null)
    .text("terminal", terminal ? `pts/${terminal.number}` : null)
    .number("cpuTime", proc.cpuTime)
    .number("memoryBytes", proc.memoryBytes)
    .id("cwd", proc.isZombie ? 0 : vnodeId(proc.cwd, met));
  describeArguments(proc);
  describeDescriptors(proc, met);
}

function describeArguments(proc: Process): void {
  const args = bytesToText(proc.args).split("\0");
  // Each argument ends with a NUL, but for the name that a zombie keeps.
  if (args[args.length - 1] == "") args.pop();
  json.list("args");
  for (let i = 0; i < args.length; i++) json.text(null, args[i]);
  json.endList();
}

function describeDescriptors(proc: Process, met: Met): void {
  json.list("descriptors");
  for (let fd = 0; fd < proc.descriptors.length; fd++) {
    const slot = proc.descriptors.slot(fd);
    if (!slot) continue;
    met.files.add(slot.file!);
    json
      .object()
      .number("fd", fd)
      .id("file", slot.file!.id)
      .flag("closeOnExec", slot.closeOnExec)
      .endObject();
  }
  json.endList();
}

function describeMount(mount: Mount, met: Met): void {
  json
    .id("id", mount.fsid)
    .text("type", mount.typeName)
    .text("source", mount.source)
    .text("path", describeVnode(mount.root!))
    .flag("readOnly", mount.readOnly)
    .id("root", vnodeId(mount.root, met))
    .id("covered", vnodeId(mount.covered, met));
}

function describeOpenFile(file: OpenFile, met: Met): void {
  const pipe = pipeOf(file);
  if (pipe) met.pipes.add(pipe);
  json
    .id("id", file.id)
    .number("references", file.references)
    .text("flags", showOpenFlags(file.flags))
    .number("offset", file.offset)
    .id("vnode", vnodeId(file.vnode, met))
    .id("pipe", pipe ? pipe.id : 0);
}

function describeOneVnode(vp: Vnode, _met: Met): void {
  const path = pathOf(vp, rootVnode());
  json
    .id("id", vp.id)
    .number("usecount", vp.usecount)
    .text("type", vp.type == FileType.Fifo ? "fifo" : typeName(vp.type))
    .text("path", path ? bytesToText(path) : null)
    .id("mount", vp.mount.fsid)
    .text("fileSystem", vp.mount.typeName)
    .literal("inode", vp.fileid.toString())
    .number("mode", vp.mode)
    .number("nlink", vp.nlink)
    .number("size", vp.size)
    .text("description", VOP_PRINT(vp));
}

function describePipe(pipe: Pipe, _met: Met): void {
  json
    .id("id", pipe.id)
    .number("buffered", pipe.available)
    .number("readers", pipe.readers)
    .number("writers", pipe.writers);
}

function vnodeId(vp: Vnode | null, met: Met): i64 {
  if (!vp) return 0;
  met.vnodes.add(vp);
  return vp.id;
}

function pipeOf(file: OpenFile): Pipe | null {
  if (file instanceof PipeFile) return (file as PipeFile).pipe;
  const vp = file.vnode;
  return vp && vp.type == FileType.Fifo ? (vp.special as Pipe | null) : null;
}

function stateOf(proc: Process): string {
  if (proc.isZombie) return "zombie";
  if (proc.stopped) return "stopped";
  return isAsleep(proc) ? "sleeping" : "running";
}

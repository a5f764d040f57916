/** A picture of the kernel's tables, for the host: see host/trace/snapshot.ts. Taking it changes nothing. */
import { FileType } from "../../abi/stat";
import { pathOf } from "../../vfs/getcwd";
import { Mount, mounts, rootVnode } from "../../vfs/mount";
import { Vnode } from "../../vfs/vnode";
import { VOP_PRINT } from "../../vfs/vop";
import { addressOf, bytesToText } from "../base/bytes";
import { monotonic } from "../base/clock";
import { collectIfDue } from "../base/collector";
import { showOpenFlags } from "../base/generated/names";
import * as host from "../base/host";
import { cpuTimeOf, TaskState } from "../base/scheduler";
import { OpenFile } from "../file";
import { Pipe, PipeFile } from "../pipe";
import { commandName, describeVnode, typeName, waitChannelOf } from "../proc/reports";
import { guestProcesses, Process } from "../process";
import { sessionOf } from "../session";
import { Json, jsonText } from "./json";

export function inspect(): void {
  collectIfDue();
  const picture = new Inspector().describeMachine().toBytes();
  host.snapshot(addressOf(picture), picture.length);
}

/** Whatever is shared is described when it is first met, and is named by its id. */
class Inspector {
  private readonly seen: Set<usize> = new Set<usize>();
  private readonly files: string[] = [];
  private readonly vnodes: string[] = [];
  private readonly pipes: string[] = [];

  describeMachine(): Json {
    const guests = guestProcesses();
    const processes = new Array<string>();
    for (let i = 0; i < guests.length; i++) processes.push(this.describeProcess(guests[i]));
    const mounted = new Array<string>();
    for (let i = 0; i < mounts.length; i++) mounted.push(this.describeMount(mounts[i]));
    return new Json()
      .number("time", monotonic())
      .list("processes", processes)
      .list("files", this.files)
      .list("vnodes", this.vnodes)
      .list("pipes", this.pipes)
      .list("mounts", mounted);
  }

  private describeProcess(proc: Process): string {
    const terminal = sessionOf(proc).terminal;
    return new Json()
      .number("pid", proc.pid)
      .number("ppid", proc.parentPid)
      .number("pgid", proc.group!.pgid)
      .number("sid", sessionOf(proc).sid)
      .number("uid", proc.cred.uid)
      .text("command", commandName(proc))
      .list("args", argumentsOf(proc))
      .text("state", stateOf(proc))
      .text("waitChannel", proc.state == TaskState.Sleeping ? waitChannelOf(proc) : null)
      .text("terminal", terminal ? `pts/${terminal.number}` : null)
      .number("cpuTime", cpuTimeOf(proc))
      .number("memoryBytes", proc.memoryBytes)
      .id("cwd", proc.isZombie ? 0 : this.vnodeId(proc.cwd))
      .list("descriptors", this.describeDescriptors(proc))
      .toString();
  }

  private describeDescriptors(proc: Process): string[] {
    const descriptors = new Array<string>();
    for (let fd = 0; fd < proc.descriptors.length; fd++) {
      const slot = proc.descriptors.slot(fd);
      if (!slot) continue;
      const entry = new Json().number("fd", fd).id("file", this.fileId(slot.file!));
      descriptors.push(entry.flag("closeOnExec", slot.closeOnExec).toString());
    }
    return descriptors;
  }

  private describeMount(mount: Mount): string {
    return new Json()
      .id("id", mount.fsid)
      .text("type", mount.typeName)
      .text("source", mount.source)
      .text("path", describeVnode(mount.root!))
      .flag("readOnly", mount.readOnly)
      .id("root", this.vnodeId(mount.root))
      .id("covered", this.vnodeId(mount.covered))
      .toString();
  }

  private fileId(file: OpenFile): i64 {
    if (!this.isNew(changetype<usize>(file))) return file.id;
    const entry = new Json()
      .id("id", file.id)
      .number("references", file.references)
      .text("flags", showOpenFlags(file.flags))
      .number("offset", file.offset)
      .id("vnode", this.vnodeId(file.vnode))
      .id("pipe", this.pipeId(pipeOf(file)));
    this.files.push(entry.toString());
    return file.id;
  }

  private vnodeId(vp: Vnode | null): i64 {
    if (!vp) return 0;
    if (!this.isNew(changetype<usize>(vp))) return vp.id;
    const path = pathOf(vp, rootVnode());
    const entry = new Json()
      .id("id", vp.id)
      .number("usecount", vp.usecount)
      .text("type", vp.type == FileType.Fifo ? "fifo" : typeName(vp.type))
      .text("path", path ? bytesToText(path) : null)
      .id("mount", vp.mount.fsid)
      .text("fileSystem", vp.mount.typeName)
      .raw("inode", vp.fileid.toString())
      .number("mode", vp.mode)
      .number("nlink", vp.nlink)
      .number("size", vp.size)
      .text("description", VOP_PRINT(vp));
    this.vnodes.push(entry.toString());
    return vp.id;
  }

  private pipeId(pipe: Pipe | null): i64 {
    if (!pipe) return 0;
    if (!this.isNew(changetype<usize>(pipe))) return pipe.id;
    const entry = new Json().id("id", pipe.id).number("buffered", pipe.length);
    this.pipes.push(entry.number("readers", pipe.readers).number("writers", pipe.writers).toString());
    return pipe.id;
  }

  private isNew(object: usize): bool {
    if (this.seen.has(object)) return false;
    this.seen.add(object);
    return true;
  }
}

function pipeOf(file: OpenFile): Pipe | null {
  if (file instanceof PipeFile) return (file as PipeFile).pipe;
  const vp = file.vnode;
  return vp && vp.type == FileType.Fifo ? (vp.device as Pipe | null) : null;
}

function stateOf(proc: Process): string {
  if (proc.isZombie) return "zombie";
  if (proc.stopped) return "stopped";
  return proc.state == TaskState.Sleeping ? "sleeping" : "running";
}

function argumentsOf(proc: Process): string[] {
  const args = bytesToText(proc.args).split("\0");
  // Each argument ends with a NUL, but for the name that a zombie keeps.
  if (args[args.length - 1] == "") args.pop();
  return args.map((text: string): string => jsonText(text));
}

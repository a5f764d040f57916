/**
 * procfs: the kernel's state as files. Nothing is stored. A vnode is made for each lookup, and holds
 * only what it stands for, so it may outlive its process; the text is made for each read.
 */
import { Errno } from "../../abi/errno";
import { FileType, MNT_RDONLY } from "../../abi/stat";
import { ComponentName } from "../../vfs/componentname";
import { DirentSink, FIRST_COOKIE } from "../../vfs/dirent";
import { Disposition, setParent } from "../../vfs/lifecycle";
import { Mount } from "../../vfs/mount";
import { Vattr } from "../../vfs/vattr";
import { UPDATE_ACCESS, UPDATE_CHANGE, UPDATE_MODIFY, Vnode } from "../../vfs/vnode";
import { VOP_UPDATE } from "../../vfs/vop";
import { addressOf, bytesToText, textToBytes } from "../base/bytes";
import { Uio, uiomove } from "../base/io/uio";
import { onlySleep } from "../base/sched/sleep";
import { local } from "../base/stack";
import { OpenFile } from "../file/file";
import { curproc, findGuest, guestProcesses, NO_PROCESS, Process } from "../process/process";
import {
  commandName,
  describeFile,
  describeVnode,
  descriptorReport,
  memoryReport,
  mountsReport,
  statusReport,
  uptimeReport,
} from "./reports";

enum Kind {
  Root,
  // In the root.
  Meminfo,
  Mounts,
  Self,
  Uptime,
  ProcessDirectory,
  // In a process's directory.
  Cmdline,
  Comm,
  Cwd,
  Environ,
  FdDirectory,
  FdinfoDirectory,
  Status,
  // In those two directories.
  Fd,
  Fdinfo,
}

/** By Kind. Those with no name here are named by a number. */
// prettier-ignore
const NAMES: StaticArray<string> = ["", "meminfo", "mounts", "self", "uptime", "", "cmdline", "comm", "cwd", "environ", "fd", "fdinfo", "status", "", ""];

function typeOf(kind: Kind): FileType {
  if (kind == Kind.Self || kind == Kind.Cwd || kind == Kind.Fd) return FileType.Symlink;
  const isDirectory =
    kind == Kind.Root ||
    kind == Kind.ProcessDirectory ||
    kind == Kind.FdDirectory ||
    kind == Kind.FdinfoDirectory;
  return isDirectory ? FileType.Directory : FileType.Regular;
}

function modeOf(kind: Kind): i32 {
  if (kind == Kind.Environ) return 0o400;
  if (kind == Kind.FdDirectory || kind == Kind.FdinfoDirectory) return 0o500;
  const type = typeOf(kind);
  return type == FileType.Symlink ? 0o777 : type == FileType.Directory ? 0o555 : 0o444;
}

/** What a file of procfs stands for. */
class Subject {
  constructor(
    readonly kind: Kind,
    readonly pid: i32 = NO_PROCESS,
    readonly fd: i32 = 0,
  ) {}

  get name(): string {
    if (NAMES[this.kind] != "") return NAMES[this.kind];
    return (this.kind == Kind.ProcessDirectory ? this.pid : this.fd).toString();
  }

  /** It grows along each directory's entries, so it serves as their cookie too. */
  get fileid(): u64 {
    return ((u64(this.pid) << 32) | (this.kind << 24) | this.fd) + FIRST_COOKIE;
  }

  get process(): Process | null {
    if (this.pid == NO_PROCESS) return null;
    return findGuest(curproc(), this.pid);
  }

  get file(): OpenFile | null {
    const proc = this.process;
    return proc ? proc.descriptors.file(this.fd) : null;
  }
}

export class ProcfsMount extends Mount {
  constructor(flags: i32) {
    super("procfs", flags | MNT_RDONLY);
    this.cachesNames = false;
    this.root = new ProcfsNode(this, new Subject(Kind.Root));
  }
}

class ProcfsNode extends Vnode {
  constructor(
    mount: Mount,
    private readonly subject: Subject,
  ) {
    super(mount, typeOf(subject.kind), subject.fileid);
    this.mode = modeOf(subject.kind);
    VOP_UPDATE(this, UPDATE_ACCESS | UPDATE_MODIFY | UPDATE_CHANGE);
    const proc = subject.process;
    this.uid = proc ? proc.cred.uid : 0;
    this.gid = proc ? proc.cred.gid : 0;
  }

  lookup(cn: ComponentName): Errno {
    const found = this.find(cn);
    if (!found) return Errno.ENOENT;
    const vp = new ProcfsNode(this.mount, found);
    setParent(vp, this, cn.copyName());
    cn.result = vp;
    return Errno.OK;
  }

  readdir(sink: DirentSink): Errno {
    const entries = this.entries();
    for (let i = 0; i < entries.length; i++) {
      const fileid = entries[i].fileid;
      if (i64(fileid) < sink.cookie) continue;
      if (!sink.addText(entries[i].name, fileid, typeOf(entries[i].kind), fileid + 1)) return Errno.OK;
    }
    sink.eof = true;
    return Errno.OK;
  }

  read(uio: Uio, ioflags: i32): Errno {
    if (this.isDirectory) return super.read(uio, ioflags);
    if (this.subject.kind == Kind.Fdinfo) return readFdinfo(this.subject.file, uio);
    return deliver(contentsOf(this.subject), uio, Errno.ESRCH);
  }

  readlink(uio: Uio): Errno {
    return deliver(contentsOf(this.subject), uio, Errno.ENOENT);
  }

  inactive(): Disposition {
    return Disposition.Reclaim;
  }

  /** A number needs no search, which keeps a look at every process from taking the square of their count. */
  private find(cn: ComponentName): Subject | null {
    const subject = this.subject;
    const number = cn.toNumber();
    if (subject.kind == Kind.Root && number > 0) {
      const directory = new Subject(Kind.ProcessDirectory, number);
      if (directory.process) return directory;
      return null;
    }
    const proc = subject.process;
    if (subject.kind >= Kind.FdDirectory) {
      if (proc && proc.descriptors.file(number)) return this.descriptor(number);
      return null;
    }
    const named = this.namedEntries();
    for (let i = 0; i < named.length; i++) if (cn.is(textToBytes(named[i].name))) return named[i];
    return null;
  }

  private descriptor(fd: i32): Subject {
    return new Subject(this.subject.kind == Kind.FdDirectory ? Kind.Fd : Kind.Fdinfo, this.subject.pid, fd);
  }

  private namedEntries(): Subject[] {
    const subject = this.subject;
    const entries = new Array<Subject>();
    if (subject.kind == Kind.Root) {
      for (let kind = Kind.Meminfo; kind <= Kind.Uptime; kind++) entries.push(new Subject(kind));
    } else if (subject.kind == Kind.ProcessDirectory && subject.process) {
      for (let kind = Kind.Cmdline; kind <= Kind.Status; kind++) entries.push(new Subject(kind, subject.pid));
    }
    return entries;
  }

  private entries(): Subject[] {
    const entries = this.namedEntries();
    if (this.subject.kind == Kind.Root) {
      const all = guestProcesses();
      for (let i = 0; i < all.length; i++) entries.push(new Subject(Kind.ProcessDirectory, all[i].pid));
    }
    const proc = this.subject.process;
    for (let fd = 0; proc && this.subject.kind >= Kind.FdDirectory && fd < proc.descriptors.length; fd++) {
      if (proc.descriptors.file(fd)) entries.push(this.descriptor(fd));
    }
    return entries;
  }
}

function deliver(text: string | null, uio: Uio, ifGone: Errno): Errno {
  if (text === null) return ifGone;
  if (uio.offset < text.length)
    uiomove(addressOf(textToBytes(text)) + i32(uio.offset), text.length - i32(uio.offset), uio);
  return Errno.OK;
}

/** The one file here that asks another file system, and so may sleep. */
function readFdinfo(file: OpenFile | null, uio: Uio): Errno {
  if (!file) return Errno.ESRCH;
  const vattr = local<Vattr>();
  return onlySleep(file.stat(vattr)) || deliver(descriptorReport(file, vattr), uio, Errno.ESRCH);
}

/** The text of a file, or the target of a link. Null if what it stands for has gone. */
function contentsOf(subject: Subject): string | null {
  // prettier-ignore
  switch (subject.kind) {
    case Kind.Meminfo: return memoryReport();
    case Kind.Mounts: return mountsReport();
    case Kind.Self: return curproc().pid.toString();
    case Kind.Uptime: return uptimeReport();
  }
  const proc = subject.process;
  if (!proc) return null;
  // prettier-ignore
  switch (subject.kind) {
    case Kind.Cmdline: return proc.isZombie ? "" : bytesToText(proc.args);
    case Kind.Comm: return commandName(proc) + "\n";
    case Kind.Environ: return bytesToText(proc.environment);
    case Kind.Status: return statusReport(proc);
  }
  if (proc.isZombie) return null;
  if (subject.kind == Kind.Cwd) return describeVnode(proc.cwd);
  const file = subject.file;
  return file ? describeFile(file) : null;
}

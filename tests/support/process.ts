/** A process that a test drives one system call at a time. */
import { DirentField } from "#dist/abi/dirent.js";
import { Errno } from "#dist/abi/errno.js";
import * as F from "#dist/abi/fcntl.js";
import { StatField } from "#dist/abi/stat.js";
import { EventField, EventType, SubscriptionField } from "#dist/abi/wasi.js";
import { readStat } from "#dist/host/binding/stat.js";
import { blocking } from "#dist/host/binding/routine.js";

export const USER = { uid: 1000, gid: 1000 };
export const ROOT = { uid: 0, gid: 0 };
export const SAME_GROUP = { uid: 1001, gid: 1000 };
export const STRANGER = { uid: 2000, gid: 2000 };

/** An argument that is the address of `size` bytes. After the call, `data` holds them. */
export class Pointer {
  constructor(size) {
    this.data = Buffer.alloc(size);
  }
}

class CallError extends Error {
  constructor(name, result) {
    super(`${name}: ${Errno[result]}`);
    this.code = Errno[result];
  }
}

/** The name of the errno that `action` fails with, or "OK". */
export function errnoOf(action) {
  try {
    action();
    return "OK";
  } catch (error) {
    if (!error.code) throw error;
    return error.code;
  }
}

export class TestProcess {
  /** Those that it has forked, and they in turn. */
  descendants = [];
  /** A call that sleeps in slowfs is answered and repeated at once, so that it seems not to have slept. */
  waitsForSlowfs = true;

  constructor(machine, identity = USER, process = machine.system.processes.createProcess(identity)) {
    this.process = process;
    this.calls = this.process.calls;
    this.pid = this.process.pid;
  }

  /** A string or Buffer becomes an address and a length, and an array of them an array of iovecs. */
  call(name, ...args) {
    const kernel = this.calls.begin();
    const placed = [];
    const place = (bytes) => {
      const [address, length] = this.calls.put(bytes);
      if (Buffer.isBuffer(bytes)) placed.push([bytes, address]);
      return [address, length];
    };
    const flat = args.flatMap((arg) => {
      if (arg instanceof Pointer) return place(arg.data)[0];
      if (Array.isArray(arg)) return [this.calls.put(Uint32Array.from(arg.flatMap(place)))[0], arg.length];
      return typeof arg === "string" || Buffer.isBuffer(arg) ? place(arg) : arg;
    });
    let result;
    do result = kernel[name](...flat);
    while (result === Errno.WouldSleep && this.waitsForSlowfs && kernel.slowfs_answer?.());
    this.process.scheduler.wake();
    for (const [bytes, address] of placed)
      bytes.set(this.calls.kernel.scratch.subarray(address, bytes.length));
    if (result !== Errno.OK) throw new CallError(name, result);
  }

  /** For a call whose last argument is where it stores a number. */
  number(name, ...args) {
    const result = new Pointer(8);
    this.call(name, ...args, result);
    return Number(result.data.readBigInt64LE());
  }

  /** Resolves to what `action` returns, repeating it after each wake-up for as long as it sleeps. */
  eventually(action) {
    return this.process.perform(
      blocking(() => {
        try {
          return action();
        } catch (error) {
          if (error.code === "WouldSleep") return -1;
          throw error;
        }
      }),
    );
  }

  /** Kills it, with all its descendants. */
  exit() {
    for (const child of this.descendants) child.exit();
    this.process.signal(9);
  }

  /** There is no program to copy, so the test stands in for the engine. */
  fork() {
    let process;
    const idle = { run() {}, abandon() {}, fork: (child) => ((process = child), idle) };
    this.process.become(idle);
    const first = errnoOf(() => this.number("fork"));
    if (first !== "WouldSleep") throw Object.assign(new Error(first), { code: first });
    const child = new TestProcess(undefined, undefined, process);
    if (this.number("fork") !== child.pid || child.number("fork") !== 0)
      throw new Error("fork gave the wrong pids");
    this.descendants.push(child);
    return child;
  }

  /** Makes a call that ends the process. */
  finish(code) {
    errnoOf(() => this.call("proc_exit", code));
  }

  waitpid(pid = -1, options = 0) {
    const status = new Pointer(4);
    return { pid: this.number("waitpid", pid, options, status), status: status.data.readInt32LE() };
  }

  kill = (pid, signal) => this.call("kill", pid, signal);

  sigaction(signal, disposition, flags = 0, mask = 0) {
    const action = new Pointer(12);
    action.data.set(new Uint8Array(Int32Array.of(disposition, flags, mask).buffer));
    this.call("sigaction", signal, action, 0);
  }

  /** Does what libc does for one handler, and returns the signal. */
  handle(handler = () => undefined) {
    const [signal, mask] = [new Pointer(4), new Pointer(4)];
    this.call("sigtake", signal, mask);
    handler();
    this.number("sigprocmask", 2, mask.data.readInt32LE());
    return signal.data.readInt32LE();
  }

  get ids() {
    const record = new Pointer(32);
    this.call("getids", record);
    const [pid, parent, ...rest] = Array.from({ length: 8 }, (_, i) => record.data.readInt32LE(4 * i));
    return { pid, parent, uids: rest.slice(0, 3), gids: rest.slice(3) };
  }

  /** A field of /proc/PID/status. */
  statusOf(pid, field) {
    return new RegExp(`^${field}:\t(.*)$`, "m").exec(this.readFile(`/proc/${pid}/status`))[1];
  }

  open = (path, flags = F.O_RDONLY, mode = 0o666, dirfd = F.AT_FDCWD) =>
    this.number("openat", dirfd, path, flags, mode);
  create = (path, mode = 0o666) => this.open(path, F.O_RDWR | F.O_CREAT | F.O_TRUNC, mode);
  close = (fd) => this.call("close", fd);
  write = (fd, data) => this.number("write", fd, data);
  pwrite = (fd, data, offset) => this.number("pwrite", fd, data, BigInt(offset));
  read = (fd, size = 100) => this.#text(size, (buffer) => this.number("read", fd, buffer));
  pread = (fd, size, offset) =>
    this.#text(size, (buffer) => this.number("pread", fd, buffer, BigInt(offset)));
  lseek = (fd, offset, whence = F.SEEK_SET) => this.number("lseek", fd, BigInt(offset), whence);
  ftruncate = (fd, size) => this.call("ftruncate", fd, BigInt(size));
  fcntl = (fd, command, argument = 0) => this.number("fcntl", fd, command, argument);
  dup = (fd) => this.fcntl(fd, F.F_DUPFD);
  fstat = (fd) => this.#stat((record) => this.call("fstat", fd, record));
  stat = (path, flags = 0, dirfd = F.AT_FDCWD) =>
    this.#stat((record) => this.call("fstatat", dirfd, path, flags, record));
  lstat = (path) => this.stat(path, F.AT_SYMLINK_NOFOLLOW);
  access = (path, mode) => this.call("faccessat", F.AT_FDCWD, path, mode, 0);
  chmod = (path, mode) => this.call("fchmodat", F.AT_FDCWD, path, mode, 0);
  chown = (path, uid, gid) => this.call("fchownat", F.AT_FDCWD, path, uid, gid, 0);
  utimes = (path, atime, mtime, which = 5) =>
    this.call("utimensat", F.AT_FDCWD, path, atime, mtime, which, 0);
  mkdir = (path, mode = 0o777) => this.call("mkdirat", F.AT_FDCWD, path, mode);
  mkfifo = (path) => this.call("mknodat", F.AT_FDCWD, path, 0o010666, 0);
  rmdir = (path) => this.call("unlinkat", F.AT_FDCWD, path, F.AT_REMOVEDIR);
  unlink = (path) => this.call("unlinkat", F.AT_FDCWD, path, 0);
  rename = (from, to) => this.call("renameat", F.AT_FDCWD, from, F.AT_FDCWD, to);
  link = (from, to) => this.call("linkat", F.AT_FDCWD, from, F.AT_FDCWD, to, 0);
  symlink = (target, path) => this.call("symlinkat", target, F.AT_FDCWD, path);
  readlink = (path) => this.#text(4096, (buffer) => this.number("readlinkat", F.AT_FDCWD, path, buffer));
  chdir = (path) => this.call("chdir", path);
  getcwd = () => this.#text(65536, (buffer) => this.number("getcwd", buffer));
  umask = (mask) => this.number("umask", mask);

  pipe(flags = 0) {
    const fds = new Pointer(8);
    this.call("pipe2", fds, flags);
    return [fds.data.readInt32LE(0), fds.data.readInt32LE(4)];
  }

  /** Gives `other` a duplicate of `fd`, under the same number, as fork would. */
  share(fd, other) {
    this.calls.kernel.exports.process_pass(this.pid, fd, other.pid, fd);
  }

  writeFile(path, data, mode = 0o666) {
    const fd = this.create(path, mode);
    this.write(fd, data);
    this.close(fd);
  }

  readFile(path) {
    const fd = this.open(path);
    try {
      return this.read(fd, 1 << 17);
    } finally {
      this.close(fd);
    }
  }

  getdents(fd, size = 4096) {
    const buffer = Buffer.alloc(size, 0xff);
    return parseDirents(buffer.subarray(0, this.number("getdents", fd, buffer)));
  }

  entries(path) {
    const fd = this.open(path, F.O_RDONLY | F.O_DIRECTORY);
    const entries = [];
    for (let batch = this.getdents(fd); batch.length > 0; batch = this.getdents(fd)) entries.push(...batch);
    this.close(fd);
    return entries;
  }

  /** Sorted, and without "." and "..". */
  list = (path) =>
    this.entries(path)
      .slice(2)
      .map(({ name }) => name)
      .sort();

  /** F_SETLK, F_SETLKW or F_GETLK. Returns the `struct flock` as the call left it. */
  lock(fd, command, type, start = 0, length = 0, whence = F.SEEK_SET) {
    const flock = new Pointer(F.FlockField.SIZEOF);
    const { data } = flock;
    data.writeBigInt64LE(BigInt(start), F.FlockField.Start);
    data.writeBigInt64LE(BigInt(length), F.FlockField.Length);
    data.writeInt16LE(type, F.FlockField.Type);
    data.writeInt16LE(whence, F.FlockField.Whence);
    this.fcntl(fd, command, flock);
    return {
      type: data.readInt16LE(F.FlockField.Type),
      start: Number(data.readBigInt64LE(F.FlockField.Start)),
      length: Number(data.readBigInt64LE(F.FlockField.Length)),
      pid: data.readInt32LE(F.FlockField.Pid),
    };
  }

  /** Each subscription is `{ read: fd }`, `{ write: fd }` or `{ clock, timeout, absolute }`. */
  poll(subscriptions) {
    const input = new Pointer(subscriptions.length * SubscriptionField.SIZEOF);
    subscriptions.forEach(({ read, write, clock, timeout, absolute }, index) => {
      const record = input.data.subarray(index * SubscriptionField.SIZEOF);
      record.writeUInt32LE(index, SubscriptionField.Userdata);
      record[SubscriptionField.Type] =
        clock !== undefined ? EventType.Timeout : read !== undefined ? EventType.FdRead : EventType.FdWrite;
      record.writeUInt32LE(clock ?? read ?? write, SubscriptionField.Fd);
      record.writeBigUInt64LE(timeout ?? 0n, SubscriptionField.Timeout);
      record[SubscriptionField.ClockFlags] = absolute ? 1 : 0;
    });
    const output = new Pointer(subscriptions.length * EventField.SIZEOF);
    return Array.from({ length: this.number("poll_oneoff", input, output, subscriptions.length) }, (_, i) => {
      const record = output.data.subarray(i * EventField.SIZEOF);
      return {
        index: record.readUInt32LE(EventField.Userdata),
        error: Errno[record.readUInt16LE(EventField.Error)],
        bytes: record.readUInt32LE(EventField.Bytes),
        hangup: record[EventField.Flags] === 1,
      };
    });
  }

  clock(id) {
    const time = new Pointer(8);
    this.call("clock_time_get", id, 0n, time);
    return time.data.readBigInt64LE();
  }

  #text(size, fill) {
    const buffer = Buffer.alloc(size);
    return buffer.toString("latin1", 0, fill(buffer));
  }

  #stat(fill) {
    const record = new Pointer(StatField.SIZEOF);
    fill(record);
    return statAt(record.data);
  }
}

export const statAt = (buffer) => readStat(new DataView(buffer.buffer, buffer.byteOffset), 0);

export function parseDirents(buffer) {
  const entries = [];
  for (let at = 0; at < buffer.length; at += entries.at(-1).reclen) {
    const reclen = buffer.readUInt16LE(at + DirentField.Reclen);
    const nameEnd = at + DirentField.Name + buffer.readUInt16LE(at + DirentField.Namlen);
    entries.push({
      name: buffer.toString("latin1", at + DirentField.Name, nameEnd),
      fileno: buffer.readBigUInt64LE(at + DirentField.Fileno),
      next: Number(buffer.readBigInt64LE(at + DirentField.Off)),
      type: buffer[at + DirentField.Type],
      reclen,
      padding: [...buffer.subarray(nameEnd, at + reclen)],
    });
  }
  return entries;
}

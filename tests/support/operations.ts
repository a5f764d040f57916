/** Random file operations that can be played both on the kernel and on the host's real file system. */
import fs from "node:fs";
import fc from "fast-check";
import * as F from "#dist/abi/fcntl.js";
import { errorsThatApply } from "./error-conditions";

const name = fc.constantFrom("a", "b", "c");
const plainPath = fc.oneof(
  { arbitrary: name, weight: 3 },
  { arbitrary: fc.array(name, { minLength: 2, maxLength: 3 }).map((parts) => parts.join("/")), weight: 2 },
);
const withSuffix = (...suffixes) =>
  fc.tuple(plainPath, fc.constantFrom("", "", "", "", ...suffixes)).map((parts) => parts.join(""));
const path = withSuffix("/", "/.");
const slot = fc.nat(2);
const offset = fc.oneof(fc.nat(100), fc.integer({ min: 16_300, max: 16_500 }), fc.nat(70_000));
const data = fc
  .tuple(fc.constantFrom("p", "qr", "stu"), fc.oneof(fc.nat(20), fc.nat(12_000)))
  .map(([unit, count]) => unit.repeat(count));
const openFlags = fc
  .tuple(
    fc.constantFrom("O_RDONLY", "O_WRONLY", "O_RDWR", "O_RDWR"),
    fc.subarray(["O_CREAT", "O_TRUNC", "O_APPEND"]),
    fc.constantFrom([], [], [], ["O_EXCL"], ["O_NOFOLLOW"]),
  )
  .map((parts) => parts.flat());

// Left out are the cases where Linux departs from POSIX: creating with a trailing slash, renaming
// a dot, and pwrite under O_APPEND. The suites in tests/vfs state those.
export const operation = fc.oneof(
  fc.tuple(fc.constant("open"), slot, plainPath, openFlags),
  fc.tuple(fc.constant("open"), slot, plainPath, fc.constant(["O_RDWR", "O_CREAT"])),
  fc.tuple(fc.constantFrom("close", "fstat"), slot),
  fc.tuple(fc.constant("write"), slot, data),
  fc.tuple(fc.constant("pwrite"), slot, data, offset),
  fc.tuple(fc.constantFrom("read", "ftruncate"), slot, offset),
  fc.tuple(fc.constant("pread"), slot, offset, offset),
  fc.tuple(fc.constant("mkdir"), path),
  fc.tuple(fc.constantFrom("mkdir", "rmdir", "unlink", "stat", "lstat", "readlink", "list"), path),
  fc.tuple(fc.constant("rename"), withSuffix("/"), withSuffix("/")),
  fc.tuple(fc.constant("link"), path, path),
  fc.tuple(fc.constant("symlink"), fc.oneof(withSuffix("/."), fc.constant(".")), path),
);

const combine = (constants, flags) => flags.reduce((all, flag) => all | constants[flag], 0);

/** The host, with the methods of TestProcess. */
export function hostSide(root) {
  const at = (path) => `${root}/${path}`;
  const read = (fd, size, position) => {
    const buffer = Buffer.alloc(size);
    return buffer.toString("latin1", 0, fs.readSync(fd, buffer, 0, size, position));
  };
  return {
    constants: fs.constants,
    open: (path, flags) => fs.openSync(at(path), flags),
    close: fs.closeSync,
    fstat: fs.fstatSync,
    ftruncate: fs.ftruncateSync,
    write: (fd, text) => fs.writeSync(fd, text),
    pwrite: (fd, text, position) => fs.writeSync(fd, text, position),
    read: (fd, size) => read(fd, size, null),
    pread: read,
    mkdir: (path) => fs.mkdirSync(at(path)),
    rmdir: (path) => fs.rmdirSync(at(path)),
    unlink: (path) => fs.unlinkSync(at(path)),
    stat: (path) => fs.statSync(at(path)),
    lstat: (path) => fs.lstatSync(at(path)),
    readlink: (path) => fs.readlinkSync(at(path)),
    list: (path) => fs.readdirSync(at(path)).sort(),
    rename: (from, to) => fs.renameSync(at(from), at(to)),
    link: (from, to) => fs.linkSync(at(from), at(to)),
    symlink: (target, path) => fs.symlinkSync(target, at(path)),
    readFile: (path) => fs.readFileSync(at(path), "latin1"),
  };
}

/** A directory's size and link count are each file system's own business. */
const summary = ({ mode, size, nlink }) =>
  mode >> 12 === 4 ? "directory" : { type: mode >> 12, size, nlink };

function apply(side, slots, [kind, first, ...rest]) {
  if (typeof first === "string") return side[kind](first, ...rest);
  const open = slots[first];
  if (kind === "open") {
    const [path, flags] = rest;
    if (open) return "busy";
    slots[first] = { fd: side.open(path, combine(side.constants ?? F, flags)), flags };
    return "opened";
  }
  if (!open || (kind === "pwrite" && open.flags.includes("O_APPEND"))) return "skipped";
  // Node answers an empty read itself, without asking the system.
  if (kind.endsWith("read") && rest[0] === 0) return "skipped";
  if (kind === "close") slots[first] = undefined;
  return side[kind](open.fd, ...rest);
}

function outcome(side, slots, step) {
  try {
    const result = apply(side, slots, step);
    return result?.mode ? summary(result) : result;
  } catch (error) {
    if (!error.code) throw error;
    return error.code;
  }
}

export function snapshot(side, directory = ".") {
  return side.list(directory).map((entry) => {
    const path = `${directory}/${entry}`;
    const type = side.lstat(path).mode >> 12;
    return [
      entry,
      type === 4 ? snapshot(side, path) : type === 10 ? side.readlink(path) : side.readFile(path),
    ];
  });
}

/** `review` sees each outcome before the next step is taken, and gives what is recorded for it. */
export function play(side, steps, review = (result) => result) {
  const slots = [];
  const outcomes = steps.map((step, i) => [step[0], review(outcome(side, slots, step), step, i)]);
  for (const open of slots) if (open) side.close(open.fd);
  return { outcomes, tree: snapshot(side) };
}

/** The errors that apply to `step`, in the host's tree at `root`. */
export function errorsOfStep(root, [call, ...args]) {
  return errorsThatApply(root, call, ...(call === "open" ? args.slice(1) : args));
}

/**
 * Plays `steps` on the host, and returns what `actual`, a play of them in kwasi, must equal. That is the
 * host's own play, except where both fail and each of the two errors applies.
 */
export function expectedOf(actual, root, steps) {
  return play(hostSide(root), steps, (theirs, step, i) => {
    const [, ours] = actual.outcomes[i];
    if (ours === theirs) return theirs;
    // A call that has failed has left the tree as it was.
    const errors = errorsOfStep(root, step) ?? [];
    return errors.includes(theirs) && errors.includes(ours) ? ours : theirs;
  });
}

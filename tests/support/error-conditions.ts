/**
 * Which errors apply to a call, worked out from the state of a tree on the host. When several do, POSIX
 * lets a system report any of them, and versions of Linux choose differently.
 *
 * The conditions are those in the ERRORS section of each call in POSIX. Where it offers two names for one
 * condition, only Linux's counts. Permissions, mount points and ".." are not modelled.
 */
import fs from "node:fs";

/** The error that looking up `path` gives, or what it finds. One lookup can fail in only one way. */
function lookUp(stat, path) {
  try {
    return { stats: stat(path) };
  } catch (error) {
    return { error: error.code };
  }
}

/**
 * The directory entry that `path` names, with a final symbolic link not followed. It has `error` if the
 * directory cannot be reached, and otherwise its real `path`, and `stats` if it exists.
 */
function entryAt(root, path) {
  const [, directory, name, slash] = `${root}/${path}`.match(/^(.*\/)([^/]+)(\/*)$/);
  const { error } = lookUp(fs.statSync, directory);
  if (error) return { error };
  const real = fs.realpathSync.native(directory) + (name === "." ? "" : `/${name}`);
  return { path: real, stats: lookUp(fs.lstatSync, real).stats, isDot: name === ".", hasSlash: slash !== "" };
}

const isMissing = (entry) => !entry.error && !entry.stats;
const isDirectory = (entry) => entry.stats?.isDirectory();
const isNonDirectory = (entry) => entry.stats && !entry.stats.isDirectory();
const hasEntries = (entry) => isDirectory(entry) && fs.readdirSync(entry.path).length > 0;

/** The calls of operations.ts in which two conditions can hold at once. Each lists its errors, among falsy values. */
const CONDITIONS = {
  open(root, path, flags) {
    const has = (flag) => flags.includes(flag);
    const entry = entryAt(root, path);
    const isExclusive = has("O_CREAT") && has("O_EXCL");
    const file = lookUp(isExclusive || has("O_NOFOLLOW") ? fs.lstatSync : fs.statSync, `${root}/${path}`);
    const isCreated = has("O_CREAT") && file.error === "ENOENT" && canCreate(entry);
    return [
      !isCreated && file.error,
      isExclusive && entry.stats && "EEXIST",
      has("O_NOFOLLOW") && entry.stats?.isSymbolicLink() && "ELOOP",
      isDirectory(file) && ["O_WRONLY", "O_RDWR", "O_CREAT", "O_TRUNC"].some(has) && "EISDIR",
    ];
  },

  rmdir(root, path) {
    const entry = entryAt(root, path);
    return [
      entry.error,
      isMissing(entry) && "ENOENT",
      isNonDirectory(entry) && "ENOTDIR",
      entry.isDot && "EINVAL",
      hasEntries(entry) && "ENOTEMPTY",
    ];
  },

  link(root, oldPath, newPath) {
    const [from, to] = [lookUp(fs.lstatSync, `${root}/${oldPath}`), entryAt(root, newPath)];
    return [
      from.error,
      to.error,
      isDirectory(from) && "EPERM",
      to.stats && "EEXIST",
      isMissing(to) && to.hasSlash && "ENOENT",
    ];
  },

  rename(root, oldPath, newPath) {
    const [from, to] = [entryAt(root, oldPath), entryAt(root, newPath)];
    return [
      from.error,
      to.error,
      isMissing(from) && "ENOENT",
      // A final slash on either name asks for a directory.
      isNonDirectory(from) && (from.hasSlash || to.hasSlash) && "ENOTDIR",
      isNonDirectory(to) && (isDirectory(from) || to.hasSlash) && "ENOTDIR",
      isNonDirectory(from) && isDirectory(to) && "EISDIR",
      isDirectory(from) && to.path?.startsWith(`${from.path}/`) && "EINVAL",
      from.path !== to.path && hasEntries(to) && "ENOTEMPTY",
    ];
  },
};

/** For a name that leads to no file: whether the directory is there in which it, or its link's target, would be. */
function canCreate(entry) {
  if (!entry.stats) return !entry.error;
  const directory = entry.path.slice(0, entry.path.lastIndexOf("/"));
  return canCreate(entryAt(directory, fs.readlinkSync(entry.path)));
}

/** The errors that apply to `call` in the tree at `root`, sorted; undefined for a call that can have only one. */
export function errorsThatApply(root, call, ...args) {
  const errors = CONDITIONS[call]?.(root, ...args);
  return errors && [...new Set(errors.filter(Boolean))].sort();
}

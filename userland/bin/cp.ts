import { Errno } from "../../abi/errno";
import { AT_SYMLINK_FOLLOW, AT_SYMLINK_NOFOLLOW, W_OK } from "../../abi/fcntl";
import { ACCESSPERMS, S_IRWXU } from "../../abi/stat";
import { errno, FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { followFlags, FTS_LOGICAL, FTS_XDEV, WalkNode } from "../lib/libc/fs/fts";
import { dirname, joinPath, stripTrailingSlashes } from "../lib/libc/fs/path";
import { diex, quoted, warn, warnx } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { linkat, mkdir, symlinkat, unlinkat } from "../lib/libc/sys/names";
import { faccessat, fstatat, stat, Stat } from "../lib/libc/sys/stat";
import { Holes, identity, Placing, Preserve, TreeCopier } from "../lib/libutil/files/copytree";
import { backUp, isSpared, Targets, wantsBackup } from "../lib/libutil/files/target";

const HELP = `usage: cp [-abdfHiLlnPprsTuvx] SOURCE TARGET
       cp [-abdfHiLlnPprsuvx] SOURCE... DIRECTORY

Copies files.

  -r, -R, --recursive            copies directories and all that is in them
  -a, --archive                  the same as -dpr
  -p                             keeps modes, owners and times
      --preserve[=LIST]          keeps some of mode, ownership, timestamps, links and all
      --no-preserve=LIST         does not keep them
  -d                             the same as -P, and keeps hard links
  -H                             follows symbolic links that are operands
  -L, --dereference              follows all symbolic links, as it does without -r
  -P, --no-dereference           follows none, as it does with -r
  -x, --one-file-system          stays on one file system
  -l, --link                     makes hard links instead of copies
  -s, --symbolic-link            makes symbolic links instead of copies
      --sparse=WHEN              makes holes: auto, always or never
      --reflink[=WHEN]           accepts auto and never, and makes a plain copy

  -f, --force                    removes a target that cannot be written
      --remove-destination       removes any target first
  -i, --interactive              asks before overwriting
  -n, --no-clobber               never overwrites
  -u, --update                   overwrites only what is older
  -b                             keeps what it would overwrite, as NAME~
      --backup[=METHOD]          the same: simple, numbered, existing or none
  -S, --suffix=SUFFIX            the same, with SUFFIX for ~

  -t, --target-directory=DIRECTORY  copies every operand there
  -T, --no-target-directory      never copies into TARGET
      --parents                  keeps each source's whole path below DIRECTORY
  -v, --verbose                  names each file copied
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const targets = new Targets(options);
  if (options.has("parents") && !targets.isDirectory)
    diex("with --parents, the destination must be a directory");
  const copier = new Copier(options);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < targets.sources.length; i++) {
    const source = targets.sources[i];
    const copied = options.has("parents")
      ? copier.copyWithParents(source, targets.target)
      : copier.copy(source, new WalkNode(null, targets.destinationOf(source)));
    if (!copied) status = EXIT_FAILURE;
  }
  return status;
}

/** In the order of their bits in Preserve. The last two are things that files here do not have. */
const ATTRIBUTES = "mode,ownership,timestamps,links,context,xattr";

function parseAttributes(list: string): Preserve {
  const names = list.split(",");
  let chosen = list != "" ? 0 : Preserve.Mode | Preserve.Owner | Preserve.Times;
  for (let i = 0; i < names.length && list != ""; i++) {
    const index = ATTRIBUTES.split(",").indexOf(names[i]);
    if (index < 0 && names[i] != "all") diex(`invalid attribute ${quoted(names[i])}`);
    chosen |= index < 0 ? Preserve.All : 1 << index;
  }
  return chosen;
}

function chosenAttributes(options: Options): Preserve {
  let chosen = 0;
  for (let i = 0; i < options.given.length; i++) {
    const name = options.given[i].name;
    if (name == "a" || name == "d") chosen |= name == "a" ? Preserve.All : Preserve.Links;
    else if (name == "p" || name == "preserve") chosen |= parseAttributes(options.given[i].value);
    else if (name == "no-preserve") chosen &= ~parseAttributes(options.given[i].value);
  }
  return chosen;
}

function refuse(_reported: bool): Placing {
  return Placing.Fail;
}

class Copier extends TreeCopier {
  private readonly isRecursive: bool;
  /** "l", "s" or "". */
  private readonly linking: string;
  /** For each operand's copy, the identity of its source, so that two of the same name are noticed. */
  private readonly made: Map<string, string> = new Map<string, string>();

  constructor(private readonly options: Options) {
    super();
    this.isRecursive = options.last("ra") != "";
    this.linking = options.last("ls");
    const following = options.last("HLPad");
    const byDefault = this.isRecursive && this.linking != "l" ? 0 : FTS_LOGICAL;
    this.walkFlags =
      (following == "" ? byDefault : followFlags(following)) | (options.has("x") ? FTS_XDEV : 0);
    this.preserves = chosenAttributes(options);
    this.ignoresMode =
      options.has("no-preserve") &&
      !(this.preserves & Preserve.Mode) &&
      (parseAttributes(options.values("no-preserve").join(",")) & Preserve.Mode) != 0;
    this.readsSpecialFiles = !this.isRecursive;
    this.holes = ["auto", "always", "never"].indexOf(options.value("sparse", "auto"));
    if (this.holes < Holes.Auto) diex(`invalid argument ${quoted(options.value("sparse"))} for '--sparse'`);
    if (!["auto", "never"].includes(options.value("reflink", "auto")))
      diex("no file system here can clone a file");
  }

  copyWithParents(source: string, directory: string): bool {
    const path = stripTrailingSlashes(source);
    const prefix = joinPath(directory, "");
    const destination = prefix + (path.startsWith("/") ? path.substring(1) : path);
    const shift = destination.length - path.length;
    const parents = new Array<WalkNode>();
    for (let end = path.indexOf("/", 1); end > 0; end = path.indexOf("/", end + 1)) {
      const parent = new WalkNode(null, destination.substring(0, end + shift));
      parent.attributes = stat(path.substring(0, end));
      if (!parent.attributes) return warn(`cannot stat ${quoted(source)}`);
      if (mkdir(parent.name, (parent.stat.mode & ACCESSPERMS) | S_IRWXU) != FAILED) parents.push(parent);
      else if (errno != Errno.EEXIST) return warn(`cannot make directory ${quoted(parent.name)}`);
    }
    let succeeded = this.copy(source, new WalkNode(null, destination));
    for (let i = parents.length - 1; i >= 0; i--)
      succeeded = this.preserve(parents[i].stat, parents[i]) && succeeded;
    return succeeded;
  }

  protected place(from: WalkNode, to: WalkNode): Placing {
    const source = from.stat;
    if (source.isDirectory && !this.isRecursive) {
      return refuse(warnx(`-r not specified; omitting directory ${quoted(from.path)}`));
    }
    if (
      source.isSymlink &&
      this.walkFlags & (from.parent ? FTS_LOGICAL : ~FTS_XDEV) &&
      !fstatat(from.dirfd, from.name, 0)
    ) {
      return refuse(warn(`cannot stat ${quoted(from.path)}`));
    }
    const parent = to.parent;
    // Nothing can be in the way in a directory that has just been made.
    if (parent && parent.number == Placing.Create) return Placing.Create;
    const existing = fstatat(to.dirfd, to.name, AT_SYMLINK_NOFOLLOW);
    if (existing) return this.placeOver(from, to, existing);
    return errno == Errno.ENOENT ? Placing.Create : refuse(warn(`cannot stat ${quoted(to.path)}`));
  }

  private placeOver(from: WalkNode, to: WalkNode, existing: Stat): Placing {
    const options = this.options;
    const source = from.stat;
    const isReplaced =
      !this.hasContents(source) ||
      this.linking != "" ||
      this.earlierCopy(source) != null ||
      options.has("remove-destination") ||
      wantsBackup(options);
    const reached = existing.isSymlink && !isReplaced ? fstatat(to.dirfd, to.name, 0) : existing;
    if (!source.isDirectory && options.last("in") == "n") return Placing.Skip;
    if (!reached) return refuse(warnx(`not writing through dangling symlink ${quoted(to.path)}`));
    if (isOneFile(from, reached)) {
      return this.linking == "l"
        ? Placing.Skip
        : refuse(warnx(`${quoted(from.path)} and ${quoted(to.path)} are the same file`));
    }
    if (source.isDirectory != reached.isDirectory) {
      const kinds = source.isDirectory ? ["non-directory", "directory"] : ["directory", "non-directory"];
      return refuse(
        warnx(`cannot overwrite ${kinds[0]} ${quoted(to.path)} with ${kinds[1]} ${quoted(from.path)}`),
      );
    }
    if (source.isDirectory) return Placing.Reuse;
    if (isSpared(options, options.has("i"), source, reached, to.path)) return Placing.Skip;
    if (wantsBackup(options)) return backUp(options, to) != "" ? Placing.Create : Placing.Fail;
    if (!to.parent && this.made.has(to.name)) return this.placeAgain(from, to);
    return this.clear(to, reached, isReplaced);
  }

  /** One source named twice, as by two patterns that overlap, is harmless. Two sources would lose the first. */
  private placeAgain(from: WalkNode, to: WalkNode): Placing {
    if (this.made.get(to.name) != identity(from.stat))
      return refuse(warnx(`will not overwrite just-created ${quoted(to.path)} with ${quoted(from.path)}`));
    warnx(`warning: source file ${quoted(from.path)} specified more than once`);
    return Placing.Skip;
  }

  /** Removes what is in the way, unless it is to be written into. */
  private clear(to: WalkNode, existing: Stat, isReplaced: bool): Placing {
    const isForced = this.options.has("f");
    if (this.linking != "" && !isForced && !this.options.has("i") && !this.options.has("remove-destination"))
      return Placing.Create;
    if (!isReplaced && !(isForced && faccessat(to.dirfd, to.name, W_OK, 0) == FAILED)) {
      to.attributes = existing;
      return Placing.Reuse;
    }
    return unlinkat(to.dirfd, to.name, 0) == 0
      ? Placing.Create
      : refuse(warn(`cannot remove ${quoted(to.path)}`));
  }

  protected makeFile(from: WalkNode, to: WalkNode, placing: Placing): bool {
    if (this.linking == "") return super.makeFile(from, to, placing);
    if (this.linking == "l") {
      const linked = linkat(
        from.dirfd,
        from.name,
        to.dirfd,
        to.name,
        from.viaSymlink ? AT_SYMLINK_FOLLOW : 0,
      );
      return linked != FAILED || warn(`cannot create hard link ${quoted(to.path)} to ${quoted(from.path)}`);
    }
    if (!from.path.startsWith("/") && !stat(".")!.isSameFile(stat(dirname(to.path)))) {
      return warnx(`${quoted(to.path)}: can make relative symbolic links only in current directory`);
    }
    return (
      symlinkat(from.path, to.dirfd, to.name) != FAILED ||
      warn(`cannot create symbolic link ${quoted(to.path)}`)
    );
  }

  protected announce(from: WalkNode, to: WalkNode): void {
    if (!to.parent) this.made.set(to.name, identity(from.stat));
    if (this.options.has("v")) stdout.putLine(`${quoted(from.path)} -> ${quoted(to.path)}`);
  }
}

/** A symbolic link must not be copied over the very file that it leads to, either. */
function isOneFile(from: WalkNode, existing: Stat): bool {
  return (
    existing.isSameFile(from.stat) ||
    (from.stat.isSymlink && existing.isSameFile(fstatat(from.dirfd, from.name, 0)))
  );
}

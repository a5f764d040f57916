/** What tar says: the listing of members, and its complaints. */
import { EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { shown, tell, warn, warnx } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { BACKSLASH, DELETE, SPACE } from "../../lib/libc/string/bytes";
import { vis } from "../../lib/libc/string/vis";
import { formatTime } from "../../lib/libc/time/strftime";
import { strmode } from "../../lib/libutil/files/mode";
import { Kind, Member } from "./member";

export const EXIT_TROUBLE = 2;

export class Reporter {
  status: i32 = EXIT_SUCCESS;
  /** Of the owner, group and size together. It grows to fit, and stays so. */
  private width: i32 = 19;
  private lastPrefix: string = "";

  constructor(
    /** 1 lists names, and 2 details. */
    private readonly verbosity: i32,
    /** For when standard output carries data. */
    private readonly listsOnStderr: bool,
    private readonly isNumeric: bool,
  ) {}

  list(member: Member, name: string): void {
    if (this.verbosity == 0) return;
    const line = this.verbosity == 1 ? listed(name) : this.details(member, name);
    if (this.listsOnStderr) tell(line + "\n");
    else stdout.putLine(line);
  }

  /** Both return false. This one adds the text of `errno`. */
  failed(name: string, action: string): bool {
    this.status = EXIT_TROUBLE;
    return warn(`${shown(name)}: cannot ${action}`);
  }

  refuse(name: string, reason: string): bool {
    this.status = EXIT_TROUBLE;
    return warnx(`${shown(name)}: ${reason}`);
  }

  /** Takes the first `length` bytes, and then any slashes, off a name that would lead out of the directory. */
  withoutPrefix(name: string, length: i32): string {
    while (name.charAt(length) == "/") length++;
    if (length == 0) return name;
    const prefix = name.substring(0, length);
    if (prefix != this.lastPrefix) warnx(`removing leading '${shown(prefix)}' from member names`);
    this.lastPrefix = prefix;
    return length < name.length ? name.substring(length) : ".";
  }

  private details(member: Member, name: string): string {
    const mode = strmode(member.type, member.mode);
    const owner = `${this.ownerText(member.userName, member.uid)}/${this.ownerText(member.groupName, member.gid)} `;
    const size = member.isDevice ? `${member.major},${member.minor}` : member.size.toString();
    this.width = max(this.width, owner.length + size.length);
    const isHardLink = member.kind == Kind.HardLink;
    const link =
      isHardLink || member.kind == Kind.Symlink
        ? (isHardLink ? " link to " : " -> ") + listed(member.linkName)
        : "";
    const time = formatTime("%Y-%m-%d %H:%M", member.mtime);
    return `${isHardLink ? "h" + mode.substring(1) : mode} ${owner.padEnd(this.width - size.length)}${size} ${time} ${listed(name)}${link}`;
  }

  private ownerText(name: string, id: i32): string {
    return this.isNumeric || name == "" ? u32(id).toString() : vis(name);
  }
}

function isPlain(byte: i32): bool {
  return byte >= i32(SPACE) && byte < DELETE && byte != BACKSLASH;
}

/** One name to a line, whatever is in it. */
function listed(name: string): string {
  let plain = 0;
  while (isPlain(name.charCodeAt(plain))) plain++;
  if (plain == name.length) return name;
  const parts = vis(name).split("\\\\");
  for (let i = 0; i < parts.length; i++)
    parts[i] = parts[i].replaceAll("\\012", "\\n").replaceAll("\\011", "\\t");
  return parts.join("\\\\");
}

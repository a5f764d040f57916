import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { userName } from "../lib/libc/etc/pwd";
import { die, shown } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { vis } from "../lib/libc/string/vis";
import { readlink } from "../lib/libc/sys/names";
import { stat, Stat } from "../lib/libc/sys/stat";
import { strmode } from "../lib/libutil/files/mode";
import { userArgument } from "../lib/libutil/files/owner";
import { EFFECTIVE_ID, listProcesses, numberedEntries, Report } from "../lib/libutil/process/procfs";
import { printTable } from "../lib/libutil/text/table";

const HELP = `usage: fstat [-fv] [-p PID] [-u USER] [FILE...]

Lists the files that processes have open; the descriptor wd is a working directory.

  -p PID   only of this process
  -u USER  only of this user
  -f       every file on the same file system as a FILE, and not just that one
  -v       adds what the kernel says of each vnode
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const lister = new Lister(options);
  const uid = userArgument(options.value("u"));
  const pids = options.has("p")
    ? [i32(integerArgument(options.value("p"), "process id", 0, i32.MAX_VALUE))]
    : listProcesses();
  for (let i = 0; i < pids.length; i++) {
    const status = Report.ofProcess(pids[i]);
    if (!status && options.has("p")) die(`process ${pids[i]}`);
    if (status && (!options.has("u") || uid == status.number("Uid", EFFECTIVE_ID)))
      lister.addProcess(pids[i], status);
  }
  printTable(lister.rows, [-8, -10, 5, 4, 3, 6, -10, 6, 6, -3, -1]);
  return EXIT_SUCCESS;
}

class Lister {
  readonly rows: string[][] = [
    ["USER", "CMD", "PID", "FD", "DEV", "INUM", "MODE", "SIZE", "OFFSET", "R/W", "NAME"],
  ];
  private readonly wanted: Stat[] = [];

  constructor(private readonly options: Options) {
    for (let i = 0; i < options.operands.length; i++) {
      const attributes = stat(options.operands[i]);
      if (attributes) this.wanted.push(attributes);
      else die(shown(options.operands[i]));
    }
  }

  addProcess(pid: i32, status: Report): void {
    const owner = [userName(status.number("Uid", EFFECTIVE_ID)), vis(status.text("Name")), pid.toString()];
    const directory = stat(`/proc/${pid}/cwd`);
    if (directory) {
      const mode = strmode(directory.type, directory.mode);
      this.add(owner, "wd", directory.dev.toString(), directory.ino.toString(), [
        mode,
        directory.size.toString(),
        "-",
        "r",
        nameOf(`/proc/${pid}/cwd`),
      ]);
    }
    const fds = numberedEntries(`/proc/${pid}/fd`);
    for (let i = 0; i < fds.length; i++) {
      const file = Report.read(`/proc/${pid}/fdinfo/${fds[i]}`);
      if (!file) continue;
      const name =
        nameOf(`/proc/${pid}/fd/${fds[i]}`) + (this.options.has("v") ? ` (${file.text("file")})` : "");
      this.add(owner, fds[i].toString(), file.text("dev"), file.text("ino"), [
        modeOf(file),
        file.text("size"),
        file.text("pos"),
        file.text("flags"),
        name,
      ]);
    }
  }

  private add(owner: string[], fd: string, dev: string, ino: string, details: string[]): void {
    let isWanted = this.wanted.length == 0;
    for (let i = 0; i < this.wanted.length && !isWanted; i++) {
      isWanted =
        this.wanted[i].dev.toString() == dev &&
        (this.options.has("f") || this.wanted[i].ino.toString() == ino);
    }
    if (isWanted) this.rows.push(owner.concat([fd, dev, ino]).concat(details));
  }
}

function nameOf(link: string): string {
  const target = readlink(link);
  return target !== null ? vis(target) : "?";
}

function modeOf(file: Report): string {
  const type = file.text("type");
  if (type == "revoked") return "-";
  const letter = type == "file" ? "-" : type == "device" ? "c" : type.charAt(0);
  return letter + strmode(0, i32.parse(file.text("mode"), 8)).substring(1);
}

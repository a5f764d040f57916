/** The columns that ps knows, and what each shows of a process. */
import { Clock } from "../../../abi/wasi";
import { groupName, userName } from "../../lib/libc/etc/pwd";
import { diex, quoted } from "../../lib/libc/stdio/err";
import { readFile } from "../../lib/libc/stdio/input";
import { strtod } from "../../lib/libc/stdlib/float";
import { vis } from "../../lib/libc/string/vis";
import { SECONDS_PER_DAY, SECONDS_PER_HOUR, SECONDS_PER_MINUTE } from "../../lib/libc/time/calendar";
import { formatTime } from "../../lib/libc/time/strftime";
import { clock_gettime, SECOND } from "../../lib/libc/time/time";
import { EFFECTIVE_ID, REAL_ID, Report, requireReport } from "../../lib/libutil/process/procfs";

/** For each: its names, its heading, its width (negative if it is aligned on the left), and its line of the status file. */
// prettier-ignore
const COLUMNS: StaticArray<string> = [
  "pid PID 7 Pid", "ppid PPID 7 PPid", "pgid,pgrp PGID 7 Pgid", "sid,sess SID 7 Sid", "tpgid TPGID 7 Tpgid",
  "uid,euid UID 5 Uid", "ruid RUID 5 Uid", "user,euser USER -8 Uid", "ruser RUSER -8 Uid",
  "gid,egid GID 5 Gid", "rgid RGID 5 Gid", "group,egroup GROUP -8 Gid", "rgroup RGROUP -8 Gid",
  "tty,tt,tname TT -8 Tty", "nice,ni NI 3 Nice", "wchan WCHAN -6 Wchan", "state,s S -1 State", "stat STAT -4 State",
  "vsz,vsize VSZ 6 VmSize", "rss RSS 5 VmSize", "pmem,%mem %MEM 4 VmSize",
  "time,cputime TIME 8 CpuTime", "bsdtime TIME 6 CpuTime", "pcpu,%cpu %CPU 4 CpuTime", "c C 2 CpuTime",
  "etime ELAPSED 11 StartTime", "etimes ELAPSED 7 StartTime", "stime,start STIME -5 StartTime",
  "comm,ucomm COMMAND -15 Name", "args,command COMMAND -27 Name", "cmd CMD -27 Name",
  "pending PENDING 16 SigPnd", "blocked BLOCKED 16 SigBlk", "ignored IGNORED 16 SigIgn", "caught CAUGHT 16 SigCgt",
];

export class Column {
  heading: string = "";
  width: i32 = 0;
  /** The first of its names. */
  private name: string = "";
  private line: string = "";

  /** Exits if there is none of this name. */
  constructor(name: string) {
    for (let i = 0; i < COLUMNS.length; i++) {
      const fields = COLUMNS[i].split(" ");
      const names = fields[0].split(",");
      if (!names.includes(name)) continue;
      this.name = names[0];
      this.heading = fields[1];
      this.width = i32.parse(fields[2]);
      this.line = fields[3];
    }
    if (this.name == "") diex(`unknown column ${quoted(name)}`);
  }

  show(status: Report): string {
    const name = this.name;
    const line = this.line;
    if (line == "Uid" || line == "Gid") {
      const id = status.number(line, name.startsWith("r") ? REAL_ID : EFFECTIVE_ID);
      return name.endsWith("id") ? id.toString() : line == "Uid" ? userName(id) : groupName(id);
    }
    if (line == "CpuTime" || line == "StartTime") return showTime(name, status);
    if (line == "Name") return name == "comm" ? vis(status.text(line)) : commandLine(status);
    if (line == "State") return status.text(line).charAt(0) + (name == "stat" ? stateMarks(status) : "");
    if (name == "pmem")
      return percentage(status.number(line), requireReport("/proc/meminfo").number("MemTotal"));
    return line == "VmSize" ? status.number(line).toString() : status.text(line);
  }
}

/** Less or more nice than usual; the leader of a session; in the foreground. */
function stateMarks(status: Report): string {
  const nice = status.number("Nice");
  return (
    (nice < 0 ? "<" : nice > 0 ? "N" : "") +
    (status.text("Sid") == status.text("Pid") ? "s" : "") +
    (status.text("Pgid") == status.text("Tpgid") ? "+" : "")
  );
}

function commandLine(status: Report): string {
  const words = readFile(`/proc/${status.text("Pid")}/cmdline`);
  if (words !== null && words != "")
    return vis(words.slice(0, -1).replaceAll("\0", " ").replaceAll("\n", " ")).replaceAll("\\\\", "\\");
  return `[${vis(status.text("Name"))}]${status.text("State").startsWith("Z") ? " <defunct>" : ""}`;
}

function showTime(name: string, status: Report): string {
  const used = strtod(status.text("CpuTime"));
  const age = max(f64(clock_gettime(Clock.Monotonic)) / f64(SECOND) - strtod(status.text("StartTime")), used);
  if (name == "time") return clockText(i32(used), true);
  if (name == "bsdtime")
    return `${i32(used) / SECONDS_PER_MINUTE}:${twoDigits(i32(used) % SECONDS_PER_MINUTE)}`;
  if (name == "etime") return clockText(i32(age), false);
  if (name == "etimes") return i32(age).toString();
  if (name == "stime")
    return formatTime(age < SECONDS_PER_DAY ? "%H:%M" : "%b%d", clock_gettime() - i64(age * f64(SECOND)));
  return name == "c" ? percentage(used, age).split(".")[0] : percentage(used, age);
}

function percentage(part: f64, whole: f64): string {
  const tenths = whole > 0 ? i32((1000 * part) / whole) : 0;
  return `${tenths / 10}.${tenths % 10}`;
}

function twoDigits(value: i32): string {
  return value.toString().padStart(2, "0");
}

/** [[DD-]HH:]MM:SS */
function clockText(seconds: i32, alwaysHours: bool): string {
  const days = seconds >= SECONDS_PER_DAY ? `${seconds / SECONDS_PER_DAY}-` : "";
  const hours =
    alwaysHours || seconds >= SECONDS_PER_HOUR
      ? twoDigits((seconds % SECONDS_PER_DAY) / SECONDS_PER_HOUR) + ":"
      : "";
  return `${days}${hours}${twoDigits((seconds % SECONDS_PER_HOUR) / SECONDS_PER_MINUTE)}:${twoDigits(seconds % SECONDS_PER_MINUTE)}`;
}

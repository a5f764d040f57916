/** What /proc says about processes. */
import { AT_FDCWD } from "../../../../abi/fcntl";
import { listDirectory } from "../../libc/fs/dirent";
import { die, diex } from "../../libc/stdio/err";
import { readFile } from "../../libc/stdio/input";
import { parseInteger } from "../../libc/stdlib/number";
import { trim } from "../../libc/string/trim";

/** A file of "Name: value" lines. */
export class Report {
  private constructor(private readonly lines: string) {}

  /** Null if it cannot be read, as when its process has just ended. */
  static read(path: string): Report | null {
    const text = readFile(path);
    if (text === null) return null;
    return new Report("\n" + text);
  }

  static ofProcess(pid: i32): Report | null {
    return Report.read(`/proc/${pid}/status`);
  }

  text(name: string): string {
    const label = this.lines.indexOf(`\n${name}:`);
    if (label < 0) return "";
    return trim(this.lines.substring(label + name.length + 2, this.lines.indexOf("\n", label + 1)));
  }

  /** One of the numbers in a line. */
  number(name: string, index: i32 = 0): i32 {
    return i32.parse(this.text(name).split("\t")[index]);
  }
}

/** In the lines Uid and Gid. */
export const REAL_ID = 0;
export const EFFECTIVE_ID = 1;

/** The entries of a directory that are numbers, in order. None if it cannot be read. */
export function numberedEntries(path: string): i32[] {
  const numbers = new Array<i32>();
  const entries = listDirectory(AT_FDCWD, path);
  for (let i = 0; entries && i < entries.length; i++) {
    const number = parseInteger(entries[i].name);
    if (number >= 0) numbers.push(i32(number));
  }
  return numbers.sort();
}

/** Exits if there is no /proc. */
export function listProcesses(): i32[] {
  const pids = numberedEntries("/proc");
  if (pids.length == 0) diex("/proc is not mounted");
  return pids;
}

/** Exits if the file cannot be read. */
export function requireReport(path: string): Report {
  const report = Report.read(path);
  if (!report) die(path);
  return report!;
}

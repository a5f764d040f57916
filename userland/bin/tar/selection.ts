/** Which files and members the operands and the exclusions pick. */
import { exit, failureStatus } from "../../lib/libc/crt/exit";
import { matchRange } from "../../lib/libc/fs/fnmatch";
import { stripTrailingSlashes } from "../../lib/libc/fs/path";
import { Input } from "../../lib/libc/stdio/input";
import { Options } from "../../lib/libc/stdlib/getopt";
import { NEWLINE } from "../../lib/libc/string/bytes";
import { yieldPoint } from "../../lib/libc/sys/sched";
import { Reporter } from "./report";

const VERSION_CONTROL =
  ".git .gitattributes .gitignore .gitmodules .hg .hgignore .hgtags .svn .bzr CVS RCS SCCS";

/** The lines of a file, other than empty ones. */
export function readNames(path: string, delimiter: u8): string[] {
  const names = new Array<string>();
  const input = Input.open(path);
  while (input && input.nextLine(delimiter)) if (input.length > 0) names.push(input.text);
  if (!input || !input.close()) exit(failureStatus);
  return names;
}

/** The end of the component after the one that ends at `end`; past the name if there is none. */
function nextEnd(name: string, end: i32): i32 {
  yieldPoint();
  const slash = name.indexOf("/", end + 1);
  return slash >= 0 ? slash : max(name.length, end + 1);
}

/** Whether `pattern` matches from `start` to the end of any component. */
function matchesFrom(pattern: string, name: string, start: i32): bool {
  for (let end = nextEnd(name, start); end <= name.length; end = nextEnd(name, end)) {
    if (matchRange(pattern, name, start, end)) return true;
  }
  return false;
}

export class Exclusions {
  private readonly patterns: string[];

  constructor(options: Options) {
    let patterns = options.values("exclude");
    const lists = options.values("X");
    for (let i = 0; i < lists.length; i++) patterns = patterns.concat(readNames(lists[i], NEWLINE));
    this.patterns = options.has("exclude-vcs") ? patterns.concat(VERSION_CONTROL.split(" ")) : patterns;
  }

  /** A pattern may match any run of whole components. */
  has(name: string): bool {
    for (let i = 0; i < this.patterns.length; i++) {
      let start = 0;
      do {
        if (matchesFrom(this.patterns[i], name, start)) return true;
        start = name.indexOf("/", start) + 1;
      } while (start > 0);
    }
    return false;
  }
}

/** The members that were asked for. The name of a directory stands for all that is in it. */
export class Wanted {
  /** Whether each has been found. */
  private readonly found: Map<string, bool> = new Map<string, bool>();

  constructor(
    private readonly names: string[],
    private readonly arePatterns: bool,
  ) {
    for (let i = 0; i < names.length; i++) this.found.set((names[i] = stripTrailingSlashes(names[i])), false);
  }

  has(name: string): bool {
    const names = this.names;
    if (names.length == 0) return true;
    let isWanted = false;
    for (let i = 0; i < names.length && this.arePatterns; i++) {
      if (matchesFrom(names[i], name, 0)) isWanted = this.mark(names[i]);
    }
    for (let end = nextEnd(name, 0); end <= name.length; end = nextEnd(name, end)) {
      if (this.found.has(name.substring(0, end))) isWanted = this.mark(name.substring(0, end));
    }
    return isWanted;
  }

  reportMissing(reporter: Reporter): void {
    for (let i = 0; i < this.names.length; i++) {
      if (!this.found.get(this.names[i])) reporter.refuse(this.names[i], "not found in archive");
    }
  }

  private mark(name: string): bool {
    this.found.set(name, true);
    return true;
  }
}

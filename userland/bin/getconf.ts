import { O_NONBLOCK, O_RDONLY } from "../../abi/fcntl";
import { ARG_MAX, IOV_MAX, PathConf, SYMLOOP_MAX } from "../../abi/limits";
import { NGROUPS_MAX, Resource } from "../../abi/process";
import { MAX_CANON } from "../../abi/termios";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { HOST_NAME_MAX } from "../lib/libc/etc/hostname";
import { die, diex, quoted, shown } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { fpathconf, open } from "../lib/libc/sys/files";
import { DEFAULT_PATH, getrlimit } from "../lib/libc/sys/process";

const HELP = `usage: getconf NAME [PATH]
       getconf -a [PATH]

Prints a limit or a setting of the system, or of the file system that a path is on.

  -a  prints them all

Lacks: -v, and POSIX's variables for compilers, threads and minimum values.
`;

const WASM_PAGE_SIZE = 64 << 10;
const POSIX_VERSION = 202405;
const CLOCK_TICKS = 100;
const NAME_WIDTH = 35;

/** Names and values, in turn. */
function variables(fd: i32): string[] {
  const table = ["PATH", DEFAULT_PATH];
  add(table, "ARG_MAX", ARG_MAX);
  add(table, "CHAR_BIT", 8);
  add(table, "CLK_TCK", CLOCK_TICKS);
  add(table, "FILESIZEBITS", fpathconf(fd, PathConf.FileSizeBits));
  add(table, "HOST_NAME_MAX", HOST_NAME_MAX);
  add(table, "INT_MAX", i32.MAX_VALUE);
  add(table, "INT_MIN", i32.MIN_VALUE);
  add(table, "IOV_MAX", IOV_MAX);
  add(table, "LINK_MAX", fpathconf(fd, PathConf.LinkMax));
  add(table, "LONG_BIT", 8 * sizeof<usize>());
  add(table, "MAX_CANON", MAX_CANON);
  add(table, "NAME_MAX", fpathconf(fd, PathConf.NameMax));
  add(table, "NGROUPS_MAX", NGROUPS_MAX);
  add(table, "NPROCESSORS_CONF", 1);
  add(table, "NPROCESSORS_ONLN", 1);
  add(table, "OPEN_MAX", getrlimit(Resource.Descriptors, false));
  add(table, "PAGESIZE", WASM_PAGE_SIZE);
  add(table, "PAGE_SIZE", WASM_PAGE_SIZE);
  add(table, "PATH_MAX", fpathconf(fd, PathConf.PathMax));
  add(table, "PIPE_BUF", fpathconf(fd, PathConf.PipeBuf));
  add(table, "SYMLOOP_MAX", SYMLOOP_MAX);
  add(table, "UINT_MAX", u32.MAX_VALUE);
  add(table, "WORD_BIT", 8 * sizeof<i32>());
  add(table, "_POSIX_CHOWN_RESTRICTED", fpathconf(fd, PathConf.ChownRestricted));
  add(table, "_POSIX_NO_TRUNC", fpathconf(fd, PathConf.NoTrunc));
  add(table, "_POSIX_VERSION", POSIX_VERSION);
  return table;
}

function add(table: string[], name: string, value: i64): void {
  table.push(name);
  table.push(value == FAILED ? "undefined" : value.toString());
}

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const pathIndex = options.has("a") ? 0 : 1;
  const operands = options.expectOperands(pathIndex, pathIndex + 1);
  const path = operands.length > pathIndex ? operands[pathIndex] : "/";
  const fd = open(path, O_RDONLY | O_NONBLOCK);
  if (fd == FAILED) die(shown(path));
  const table = variables(fd);
  for (let i = 0; i < table.length; i += 2) {
    if (options.has("a")) {
      stdout.putLine(table[i].padEnd(NAME_WIDTH) + table[i + 1]);
    } else if (operands[0] == table[i] || operands[0] == "_" + table[i]) {
      stdout.putLine(table[i + 1]);
      return EXIT_SUCCESS;
    }
  }
  if (!options.has("a")) diex(`unrecognized variable ${quoted(operands[0])}`);
  return EXIT_SUCCESS;
}

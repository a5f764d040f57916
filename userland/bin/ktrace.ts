import { O_APPEND, O_CLOEXEC, O_CREAT, O_WRONLY } from "../../abi/fcntl";
import { FileType } from "../../abi/stat";
import { ALL_LAYERS, DEFAULT_LAYERS, KTR_CLEAR, KTR_DESCEND, KTR_INHERIT } from "../../abi/trace";
import { FAILED } from "../lib/libc/crt/errno";
import { EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { die, diex, shown } from "../lib/libc/stdio/err";
import { Options } from "../lib/libc/stdlib/getopt";
import { integerArgument } from "../lib/libc/stdlib/number";
import { ftruncate, open } from "../lib/libc/sys/files";
import { DEFAULT_TRACE_FILE, fktrace, layersArgument } from "../lib/libc/sys/ktrace";
import { execOrExit, getpid } from "../lib/libc/sys/process";
import { stat } from "../lib/libc/sys/stat";

const HELP = `usage: ktrace [-ai] [-f FILE] [-t LAYERS] COMMAND [ARGUMENT...]
       ktrace [-acdi] [-f FILE] [-t LAYERS] -p PID | -g PGID
       ktrace -C

Has the kernel record what a process does in ktrace.out, for kdump to show.

  -f FILE    records in this file
  -a         adds to the file, and does not empty it first
  -t LAYERS  records these, given as letters or as names with commas between
  -p PID     traces a process that is running
  -g PGID    traces a process group
  -d         also the descendants that they have now
  -i         also the children that they have from now on
  -c         stops tracing them
  -C         stops tracing all the processes that the user may trace

The layers are c syscall, i file, n namei, v vnode, l lock, b buffer, z sleep, s signal and w switch.
+ stands for the default, which is all but l.
`;

/** A trace shows what a process reads and writes, so it is for its owner's eyes. */
const TRACE_FILE_MODE = 0o600;
const EVERYBODY = -1;
const NO_FILE = -1;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP, true);
  const command = options.operands;
  const ways =
    i32(options.has("p")) + i32(options.has("g")) + i32(options.has("C")) + i32(command.length > 0);
  if (ways != 1) options.usageError("give one of a command, -p, -g and -C");
  if (options.has("c") && command.length > 0) options.usageError("-c needs -p or -g");
  const clears = options.has("c") || options.has("C");
  const layers = options.has("t") ? layersArgument(options.value("t")) : clears ? ALL_LAYERS : DEFAULT_LAYERS;
  const flags = (options.has("d") ? KTR_DESCEND : 0) | (options.has("i") ? KTR_INHERIT : 0);

  if (options.has("C")) {
    // With nothing to stop, there is nothing to report either.
    fktrace(NO_FILE, KTR_CLEAR, layers, EVERYBODY);
    return EXIT_SUCCESS;
  }
  const target = targetOf(options);
  // Clearing no layer only tests for permission, so a refusal does not cost the last trace.
  if (fktrace(NO_FILE, flags | KTR_CLEAR, clears ? layers : 0, target) == FAILED) die(describe(target));
  if (clears) return EXIT_SUCCESS;

  const fd = openTraceFile(options.value("f", DEFAULT_TRACE_FILE), options.has("a"));
  if (fktrace(fd, flags, layers, target) == FAILED) die(describe(target));
  if (command.length > 0) execOrExit(command);
  return EXIT_SUCCESS;
}

/** As kill takes it. */
function targetOf(options: Options): i32 {
  if (options.has("p")) return i32(integerArgument(options.value("p"), "process id", 1, i32.MAX_VALUE));
  if (options.has("g")) return -i32(integerArgument(options.value("g"), "process group", 2, i32.MAX_VALUE));
  return getpid();
}

function describe(target: i32): string {
  return target < 0 ? `process group ${-target}` : `process ${target}`;
}

function openTraceFile(path: string, appends: bool): i32 {
  const existing = stat(path);
  if (existing && existing.type != FileType.Regular) diex(`${shown(path)}: not a regular file`);
  const fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, TRACE_FILE_MODE);
  if (fd == FAILED || (!appends && ftruncate(fd, 0) == FAILED)) die(shown(path));
  return fd;
}

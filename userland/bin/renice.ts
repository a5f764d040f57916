import { errno, FAILED } from "../lib/libc/crt/errno";
import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { warn, warnx } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";
import { BAD_NUMBER, integerArgument, parseInteger } from "../lib/libc/stdlib/number";
import { getpriority, setpriority } from "../lib/libc/sys/process";
import { userArgument } from "../lib/libutil/files/owner";
import { clampNice, niceArgument } from "../lib/libutil/process/niceness";
import { listProcesses, REAL_ID, Report } from "../lib/libutil/process/procfs";

const HELP = `usage: renice -n INCREMENT [-g|-p|-u] ID...
       renice VALUE [-g|-p|-u] ID...

Changes the nice value of running processes.

  -n, --relative=INCREMENT  adds to it
      --priority=VALUE      sets it
  -p, --pid                 the ids are of processes, which is the default
  -g, --pgrp                of process groups
  -u, --user                of users
`;

export function main(args: string[]): i32 {
  if (args.length > 0 && parseInteger(args[0]) != BAD_NUMBER) args[0] = "--priority=" + args[0];
  const options = new Options(args, HELP);
  const isRelative = options.has("n");
  if (isRelative == options.has("priority")) options.usageError("give either an increment or a value");
  const amount = niceArgument(options.value(isRelative ? "n" : "priority"));
  const ids = options.expectOperands(1);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < ids.length; i++) {
    const pids = processesOf(ids[i], options.last("pgu"));
    if (pids.length == 0) {
      warnx(`${ids[i]}: No such process`);
      status = EXIT_FAILURE;
    }
    for (let j = 0; j < pids.length; j++) if (!renice(pids[j], amount, isRelative)) status = EXIT_FAILURE;
  }
  return status;
}

function processesOf(text: string, kind: string): i32[] {
  const id = kind == "u" ? userArgument(text) : i32(integerArgument(text, "id", 0, i32.MAX_VALUE));
  if (kind != "u" && kind != "g") return [id];
  const all = listProcesses();
  const chosen = new Array<i32>();
  for (let i = 0; i < all.length; i++) {
    const status = Report.ofProcess(all[i]);
    if (status && id == (kind == "u" ? status.number("Uid", REAL_ID) : status.number("Pgid")))
      chosen.push(all[i]);
  }
  return chosen;
}

function renice(pid: i32, amount: i64, isRelative: bool): bool {
  const old = getpriority(pid);
  const value = clampNice(isRelative ? amount + old : amount);
  if (errno || setpriority(pid, value) == FAILED) return warn(`cannot set the priority of ${pid}`);
  stdout.putLine(`${pid} (process ID) old priority ${old}, new priority ${value}`);
  return true;
}

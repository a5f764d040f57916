import { SEEK_SET, STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../../abi/fcntl";
import { WNOHANG } from "../../../abi/process";
import { Signal } from "../../../abi/signal";
import { environ, getenv, setenv } from "../../lib/libc/crt/environment";
import { FAILED } from "../../lib/libc/crt/errno";
import { exit, EXIT_FAILURE, EXIT_SUCCESS } from "../../lib/libc/crt/exit";
import { getpwuid } from "../../lib/libc/etc/pwd";
import { die, diex, quoted, warn } from "../../lib/libc/stdio/err";
import { stdout } from "../../lib/libc/stdio/output";
import { openLog } from "../../lib/libc/stdio/syslog";
import { tmpfile } from "../../lib/libc/stdio/temporary";
import { Options } from "../../lib/libc/stdlib/getopt";
import { geteuid } from "../../lib/libc/sys/credentials";
import { close, dup2, lseek, writeString } from "../../lib/libc/sys/files";
import { chdir } from "../../lib/libc/sys/names";
import { DEFAULT_PATH, execOrExit, fork, setsid, SHELL_PATH, waitpid } from "../../lib/libc/sys/process";
import { sigaction } from "../../lib/libc/sys/signal";
import { getdate } from "../../lib/libc/time/getdate";
import { clock_gettime, nanosleep, SECOND } from "../../lib/libc/time/time";
import { BAD_TIME, localtime } from "../../lib/libc/time/timezone";
import { becomeUser, setUserVariables } from "../../lib/libutil/process/account";
import { forkOrExit } from "../../lib/libutil/process/wrapper";
import { Job, readCrontab } from "./crontab";

const HELP = `usage: cron [-n] [-f FILE] [-t DATE]

Runs commands at the times that a table gives.

  -f FILE  in place of /etc/crontab
  -n       stays in the foreground; otherwise output goes to /var/log/messages
  -t DATE  only prints the commands that are due then

A line is NAME=VALUE, or MINUTE HOUR DAY MONTH WEEKDAY [USER] COMMAND. A field is a list of
values, names, ranges and stars, with steps, as in 1,10-30/5. @reboot, @hourly, @daily, @weekly,
@monthly or @yearly may stand for all five. The table is read again every minute.

Lacks: mail, and tables for each user.
`;

const MINUTE = 60 * SECOND;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  options.expectOperands(0, 0);
  const path = options.value("f", "/etc/crontab");
  const jobs = readCrontab(path);
  if (!jobs) return EXIT_FAILURE;
  if (options.has("t")) {
    printDue(jobs, options.value("t"));
  } else {
    if (!options.has("n")) detach();
    serve(path, jobs);
  }
  return EXIT_SUCCESS;
}

function dueAt(time: i64, jobs: Job[]): Job[] {
  const tm = localtime(time);
  const due = new Array<Job>();
  for (let i = 0; i < jobs.length; i++) {
    const schedule = jobs[i].schedule;
    if (schedule && schedule.includes(tm)) due.push(jobs[i]);
  }
  return due;
}

function printDue(jobs: Job[], date: string): void {
  const time = getdate(date);
  if (time == BAD_TIME) diex(`invalid date ${quoted(date)}`);
  const due = dueAt(time, jobs);
  for (let i = 0; i < due.length; i++) stdout.putLine(due[i].command);
}

/** Goes on in a child that has no terminal, and holds none of the caller's streams. */
function detach(): void {
  const log = openLog();
  if (forkOrExit() != 0) exit(EXIT_SUCCESS);
  setsid();
  setInput("");
  dup2(log, STDOUT_FILENO);
  dup2(log, STDERR_FILENO);
}

function serve(path: string, jobs: Job[]): void {
  // The handler has only to interrupt the sleep, so that a job that has ended is waited for.
  sigaction(Signal.SIGCHLD, (): void => {});
  for (let i = 0; i < jobs.length; i++) if (!jobs[i].schedule) start(jobs[i]);
  for (let minute = clock_gettime() / MINUTE; ;) {
    const next = (minute + 1) * MINUTE;
    do {
      while (waitpid(-1, WNOHANG) > 0) continue;
      nanosleep(next - clock_gettime());
    } while (clock_gettime() < next);
    minute = clock_gettime() / MINUTE;
    // A table that has gone bad leaves the last good one in force.
    const latest = path == "-" ? jobs : readCrontab(path);
    if (latest) jobs = latest;
    const due = dueAt(minute * MINUTE, jobs);
    for (let i = 0; i < due.length; i++) start(due[i]);
  }
}

function start(job: Job): void {
  const pid = fork();
  if (pid == FAILED) warn("cannot fork");
  if (pid != 0) return;
  setInput(job.input);
  const user = job.user ? job.user : getpwuid(geteuid());
  if (user && user.uid != geteuid() && becomeUser(user) == FAILED) die(`cannot run a job as ${user.name}`);
  environ().length = 0;
  if (user) setUserVariables(user);
  setenv("SHELL", SHELL_PATH);
  setenv("PATH", DEFAULT_PATH);
  for (let i = 0; i < job.settings.length; i += 2) setenv(job.settings[i], job.settings[i + 1]);
  const home = getenv("HOME");
  if (home !== null && chdir(home) == FAILED) die(`cannot change directory to ${quoted(home)}`);
  execOrExit([getenv("SHELL")!, "-c", job.command]);
}

function setInput(text: string): void {
  const fd = tmpfile();
  if (fd == FAILED || writeString(fd, text) == FAILED) die("cannot make a temporary file");
  lseek(fd, 0, SEEK_SET);
  if (fd != STDIN_FILENO && dup2(fd, STDIN_FILENO) != FAILED) close(fd);
}

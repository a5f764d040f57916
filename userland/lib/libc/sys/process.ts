/** Making, running and waiting for processes. */
import { Errno } from "../../../../abi/errno";
import {
  IdField,
  Resource,
  STATUS_CODE_SHIFT,
  STATUS_CONTINUED,
  STATUS_SIGNAL_MASK,
  STATUS_STOPPED,
} from "../../../../abi/process";
import * as sys from "../../../generated/kwasi_v1";
import { environ, getenv } from "../crt/environment";
import { check, counted, errno, fail, FAILED, RESULT } from "../crt/errno";
import { _exit, EXIT_CANNOT_RUN, EXIT_NOT_FOUND, EXIT_SIGNAL_BASE } from "../crt/exit";
import { quoted, warn } from "../stdio/err";
import { stdout } from "../stdio/output";
import { ByteBuffer, first } from "../string/bytes";

export const DEFAULT_PATH = "/usr/local/bin:/usr/bin:/bin";
export const SHELL_PATH = "/bin/sh";

/** The child's pid in the parent, and 0 in the child. Flushes standard output, so that only one writes it. */
export function fork(): i32 {
  stdout.flush();
  return counted(sys.fork(RESULT));
}

function joinList(strings: string[]): ByteBuffer {
  const list = new ByteBuffer(256);
  for (let i = 0; i < strings.length; i++) list.put(strings[i]).push(0);
  return list;
}

/** The exec functions return only if they fail. There is no execl: an array literal does its job. */
export function execve(path: string, argv: string[], environment: string[]): i32 {
  stdout.flush();
  const args = joinList(argv);
  const variables = joinList(environment);
  return check(
    sys.execve(first(path), path.length, args.address, args.length, variables.address, variables.length),
  );
}

export function execv(path: string, argv: string[]): i32 {
  return execve(path, argv, environ());
}

/** The places where a command of this name may be. An empty entry of `searchPath` is the working directory. */
export function pathCandidates(name: string, searchPath: string): string[] {
  if (name.includes("/") || name == "") return [name];
  const places = searchPath == "" ? [""] : searchPath.split(":");
  for (let i = 0; i < places.length; i++) places[i] = `${places[i] == "" ? "." : places[i]}/${name}`;
  return places;
}

/** Searches $PATH for `argv[0]`. A file that is no program is given to the shell. */
export function execvpe(argv: string[], environment: string[]): i32 {
  const searchPath = getenv("PATH");
  const candidates = pathCandidates(argv[0], searchPath !== null ? searchPath : DEFAULT_PATH);
  let failure = Errno.ENOENT;
  for (let i = 0; i < candidates.length; i++) {
    execve(candidates[i], argv, environment);
    if (errno == Errno.ENOEXEC) return execScript(candidates[i], argv, environment);
    if (errno == Errno.EACCES) failure = errno;
    else if (errno != Errno.ENOENT && errno != Errno.ENOTDIR) return FAILED;
  }
  return fail(failure);
}

export function execvp(argv: string[]): i32 {
  return execvpe(argv, environ());
}

/** Has the shell run a file that has no #! line. */
export function execScript(path: string, argv: string[], environment: string[]): i32 {
  return execve(SHELL_PATH, ["sh", "--", path].concat(argv.slice(1)), environment);
}

/** For a utility that runs another: becomes `argv`, or says why not and exits with 126 or 127. */
export function execOrExit(argv: string[]): void {
  execvp(argv);
  const status = errno == Errno.ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
  warn(quoted(argv[0]));
  _exit(status);
}

/** Runs `argv` as a child, and returns its pid. */
export function spawn(argv: string[]): i32 {
  const pid = fork();
  if (pid == 0) execOrExit(argv);
  return pid;
}

/** The status of the child that waitpid last returned. */
export let waitStatus = 0;

/** Returns the child's pid; 0 if there is none yet, under WNOHANG. */
export function waitpid(pid: i32, options: i32 = 0): i32 {
  const child = counted(sys.waitpid(pid, options, RESULT + sizeof<u32>(), RESULT));
  if (child > 0) waitStatus = load<i32>(RESULT + sizeof<u32>());
  return child;
}

/** Waits for a child to end, through any signals. Returns its status as a shell would give it, or FAILED. */
export function waitFor(pid: i32): i32 {
  while (waitpid(pid) == FAILED) if (errno != Errno.EINTR) return FAILED;
  return WIFSIGNALED(waitStatus) ? EXIT_SIGNAL_BASE + WTERMSIG(waitStatus) : WEXITSTATUS(waitStatus);
}

export function WIFEXITED(status: i32): bool {
  return WTERMSIG(status) == 0;
}

export function WEXITSTATUS(status: i32): i32 {
  return status >> STATUS_CODE_SHIFT;
}

export function WIFSIGNALED(status: i32): bool {
  return WTERMSIG(status) != 0 && WTERMSIG(status) != STATUS_STOPPED;
}

export function WTERMSIG(status: i32): i32 {
  return status & STATUS_SIGNAL_MASK;
}

export function WIFSTOPPED(status: i32): bool {
  return WTERMSIG(status) == STATUS_STOPPED && !WIFCONTINUED(status);
}

export function WSTOPSIG(status: i32): i32 {
  return status >> STATUS_CODE_SHIFT;
}

export function WIFCONTINUED(status: i32): bool {
  return status == STATUS_CONTINUED;
}

const IDS = memory.data(IdField.SIZEOF, 4);

export function getid(which: IdField): i32 {
  sys.getids(IDS);
  return load<i32>(IDS + which);
}

export function getpid(): i32 {
  return getid(IdField.Pid);
}

export function getppid(): i32 {
  return getid(IdField.ParentPid);
}

/** Here and below, a pid of 0 is the caller. */
export function getpgid(pid: i32): i32 {
  return counted(sys.getpgid(pid, RESULT));
}

export function setpgid(pid: i32, pgid: i32): i32 {
  return check(sys.setpgid(pid, pgid));
}

export function getsid(pid: i32): i32 {
  return counted(sys.getsid(pid, RESULT));
}

export function setsid(): i32 {
  return check(sys.setsid());
}

/** -1 is a nice value like any other, so only `errno` tells of failure. */
export function getpriority(pid: i32): i32 {
  fail(Errno.OK);
  return counted(sys.getpriority(pid, RESULT));
}

export function setpriority(pid: i32, nice: i32): i32 {
  return check(sys.setpriority(pid, nice));
}

/** Nanoseconds of processor time used by the caller, or else by the children that it has waited for. */
export function cpuTime(ofChildren: bool): i64 {
  sys.getrusage(i32(ofChildren), RESULT);
  return load<i64>(RESULT);
}

export function getrlimit(resource: Resource, hard: bool): i64 {
  sys.getrlimit(resource, i32(hard), RESULT);
  return load<i64>(RESULT);
}

export function setrlimit(resource: Resource, soft: i64, hard: i64): i32 {
  return check(sys.setrlimit(resource, soft, hard));
}

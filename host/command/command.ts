/** A command: a process that the host starts, with all that descend from it, and the limits on them. */
import { Errno, strerror } from "../../abi/errno.js";
import { PreopenKind } from "../../abi/host.js";
import { Signal } from "../../abi/signal.js";
import { DEFAULT_PATH } from "../base-system.js";
import { toText } from "../bytes.js";
import { exitWithMessage } from "../diagnostics.js";
import {
  EXIT_CANNOT_RUN,
  EXIT_NOT_FOUND,
  EXIT_SIGNAL_BASE,
  EXIT_TIMEOUT,
  hasErrno,
  SystemError,
} from "../errors.js";
import { openDirectory } from "../loader.js";
import {
  checkCommand,
  type Environment,
  environmentList,
  type Limits,
  type SpawnOptions,
} from "../options.js";
import type { ExitStatus, Family, Process } from "../process.js";
import type { Routine } from "../routine.js";
import { LONGEST_TIMEOUT_MS, type Scheduler } from "../scheduler.js";
import { findUser, type Identity } from "../users.js";
import { NOT_WASM } from "../wasm/module.js";
import { StandardStreams } from "./stdio.js";

export type SignalName = keyof typeof Signal;

export interface Result {
  /** 128 plus the signal's number if a signal ended it; 124 after a time-out. */
  exitCode: number;
  signal: SignalName | null;
  /** As UTF-8 text. */
  stdout: string;
  stderr: string;
  stdoutBytes: Uint8Array;
  stderrBytes: Uint8Array;
  /** The limit that ended the command. */
  limit: keyof Limits | null;
}

export interface CommandDefaults {
  readonly user: Identity;
  readonly env: Environment;
  readonly limits: Required<Limits>;
  cwd: string;
  /** False if `cwd` is merely the user's home. */
  readonly cwdWasChosen: boolean;
}

export class Command implements Family {
  readonly preempt: boolean;
  readonly confined: boolean;
  readonly process: Process;
  readonly streams: StandardStreams;
  readonly #members = new Set<Process>();
  #onExit: (status: ExitStatus) => void = () => undefined;
  readonly #exited = new Promise<ExitStatus>((resolve) => (this.#onExit = resolve));
  #limit: keyof Limits | null = null;
  #failure: { error: unknown } | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #abort = (): void => this.stop(null);

  constructor(
    private readonly scheduler: Scheduler,
    defaults: CommandDefaults,
    argv: readonly string[],
    private readonly options: SpawnOptions,
  ) {
    checkCommand(argv, options);
    this.preempt = options.preempt !== false;
    this.confined = options.preopens !== undefined;
    const user = options.user === undefined ? defaults.user : findUser(options.user);
    const process = (this.process = scheduler.createProcess(user, this));
    let streams: StandardStreams | undefined;
    try {
      this.streams = streams = new StandardStreams(process, user, options);
      const environment = prepareProcess(process, user, defaults, options);
      process.schedule(
        execute(process, argv, environmentList(environment), environment.PATH ?? DEFAULT_PATH),
      );
    } catch (error) {
      process.calls.exit(0);
      streams?.close();
      throw error;
    }
    process.ready();
    this.#watch(options.timeoutMs ?? defaults.limits.timeoutMs);
  }

  joined(process: Process): void {
    this.#members.add(process);
  }

  /** The time limit and the abort signal stay in force for as long as any descendant lives. */
  left(process: Process, status: ExitStatus): void {
    this.#members.delete(process);
    if (process === this.process) this.#onExit(status);
    if (this.#members.size > 0) return;
    clearTimeout(this.#timer);
    this.options.signal?.removeEventListener("abort", this.#abort);
  }

  outOfMemory(): void {
    this.stop("memoryBytes");
  }

  signalAll(signal: number): void {
    for (const process of [...this.#members]) process.signal(signal);
  }

  /** Kills every process of the command, because of `limit` if one is given. */
  stop(limit: keyof Limits | null): void {
    this.#limit ??= limit;
    this.signalAll(Signal.SIGKILL);
  }

  /** Kills the command, and makes its result a rejection. */
  fail(error: unknown): void {
    this.#failure ??= { error };
    this.stop(null);
  }

  async result(stdoutBytes: Uint8Array, stderrBytes: Uint8Array): Promise<Result> {
    const { code, signal } = await this.#exited;
    if (this.scheduler.failure) throw this.scheduler.failure;
    this.streams.stdin.close();
    if (this.#failure) throw this.#failure.error;

    // A limit can strike a background job after the first process has succeeded.
    const cause = signal || (this.#limit ? Signal.SIGKILL : 0);
    const status = cause ? EXIT_SIGNAL_BASE + cause : code & 0xff;
    return {
      exitCode: this.#limit === "timeoutMs" ? EXIT_TIMEOUT : status,
      signal: cause ? (Signal[cause] as SignalName) : null,
      stdout: toText(stdoutBytes),
      stderr: toText(stderrBytes),
      stdoutBytes,
      stderrBytes,
      limit: this.#limit,
    };
  }

  #watch(timeoutMs: number): void {
    if (timeoutMs <= LONGEST_TIMEOUT_MS) this.#timer = setTimeout(() => this.stop("timeoutMs"), timeoutMs);
    this.options.signal?.addEventListener("abort", this.#abort);
    if (this.options.signal?.aborted) this.#abort();
  }
}

/** Gives the process its directory and its preopens, and returns its environment. */
function prepareProcess(
  { calls }: Process,
  user: Identity,
  defaults: CommandDefaults,
  options: SpawnOptions,
): Environment {
  const { cwd } = options;
  calls.chdir(cwd === undefined ? defaults.cwd : cwd.startsWith("/") ? cwd : `${defaults.cwd}/${cwd}`);
  for (const [name, path] of Object.entries(options.preopens ?? {})) {
    calls.preopen(openDirectory(calls, path, 0), name, PreopenKind.Plain);
  }
  if (options.replaceEnv) return options.env ?? {};

  // A program that sees only its preopens would be misled by a $PWD that nobody chose for it.
  const knowsCwd = !options.preopens || cwd !== undefined || defaults.cwdWasChosen;
  return {
    PATH: DEFAULT_PATH,
    HOME: user.home,
    USER: user.name,
    LOGNAME: user.name,
    LANG: "C.UTF-8",
    PWD: knowsCwd ? calls.getcwd() : undefined,
    TERM: options.terminal && "xterm-256color",
    ...defaults.env,
    ...options.env,
  };
}

/** execvp: the first place on `searchPath` that has the program. An empty entry is the working directory. */
function* execute(
  process: Process,
  argv: readonly string[],
  environment: string[],
  searchPath: string,
): Routine {
  const [name] = argv;
  const isPath = name.includes("/") || name === "";
  let failure = Errno.ENOENT;
  for (const path of isPath
    ? [name]
    : searchPath.split(":").map((directory) => `${directory || "."}/${name}`)) {
    try {
      return process.calls.execve(path, argv, environment);
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      if (isPath || !hasErrno(error, Errno.ENOENT, Errno.ENOTDIR)) failure = error.errno;
      if (![Errno.ENOENT, Errno.ENOTDIR, Errno.EACCES].includes(error.errno)) break;
    }
  }
  process.calls.setArguments([name], []);
  if (failure === Errno.ENOENT) return yield* exitWithMessage(process, "not found", EXIT_NOT_FOUND);
  yield* exitWithMessage(process, failure === Errno.ENOEXEC ? NOT_WASM : strerror(failure), EXIT_CANNOT_RUN);
}

/** A command: a process that the host starts, with all that descend from it, and the limits on them. */
import { Errno, strerror } from "../../../abi/errno.js";
import { PreopenKind } from "../../../abi/host.js";
import { Signal } from "../../../abi/signal.js";
import { toText } from "../../base/bytes.js";
import {
  EXIT_CANNOT_RUN,
  EXIT_NOT_FOUND,
  EXIT_SIGNAL_BASE,
  EXIT_TIMEOUT,
  hasErrno,
  SystemError,
} from "../../base/errors.js";
import { findUser, type Identity } from "../../base/users.js";
import type { Routine } from "../../binding/routine.js";
import { DEFAULT_PATH, SHELL } from "../../boot/base-system.js";
import { type Environment, environmentList } from "../../boot/environment.js";
import { exitWithMessage } from "../../engines/ending.js";
import { openDirectory } from "../../fs/operations.js";
import { Family, type Member } from "../../run/family.js";
import type { Limits } from "../../run/limits.js";
import type { ExitStatus, Process } from "../../run/process.js";
import type { ProcessTable } from "../../run/table.js";
import { NOT_WASM } from "../../wasm/module.js";
import type { SpawnOptions } from "./options.js";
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
  /** Those that were asked for, and not merely defaults. */
  readonly chosenLimits: Limits;
  readonly cwd: string;
  /** False if `cwd` is merely the user's home. */
  readonly cwdWasChosen: boolean;
}

/** @internal */
export class Command extends Family {
  readonly process: Process;
  readonly streams: StandardStreams;
  #onExit: (status: ExitStatus) => void = () => undefined;
  readonly #exited = new Promise<ExitStatus>((resolve) => (this.#onExit = resolve));
  #failure: { error: unknown } | undefined;
  readonly #abort = (): void => this.stop(null);

  constructor(
    processes: ProcessTable,
    defaults: CommandDefaults,
    argv: readonly string[],
    private readonly options: SpawnOptions,
  ) {
    super(
      options.preempt !== false,
      options.preopens !== undefined,
      options.timeoutMs ?? defaults.limits.timeoutMs,
    );
    const user = options.user === undefined ? defaults.user : findUser(options.user);
    const process = (this.process = processes.createProcess(user, this));
    const streams = (this.streams = new StandardStreams(processes, process, user, options));
    try {
      const settingUp = process.start(setUp(process, streams, user, argv, defaults, options));
      if (settingUp) this.#awaitSetUp(settingUp);
    } catch (error) {
      process.takeOver(process.calls.exit(0));
      streams.close();
      throw error;
    }
    options.signal?.addEventListener("abort", this.#abort);
    if (options.signal?.aborted) this.#abort();
  }

  /** The abort signal, like the time limit, stays in force for as long as any descendant lives. */
  override left(process: Member): void {
    super.left(process);
    if (process === this.process) this.#onExit(this.process.status!);
    if (this.isOver) this.options.signal?.removeEventListener("abort", this.#abort);
  }

  /** Returns a function that cuts output off, and ends the command, once there has been more than `room`. */
  limitOutput(room: number): (chunk: Uint8Array) => Uint8Array {
    return (chunk) => {
      const admitted = chunk.subarray(0, Math.max(room, 0));
      room -= chunk.length;
      if (room < 0) this.stop("outputBytes");
      return admitted;
    };
  }

  /** Kills the command, and makes its result a rejection. */
  fail(error: unknown): void {
    this.#failure ??= { error };
    this.stop(null);
  }

  async result(stdoutBytes: Uint8Array, stderrBytes: Uint8Array): Promise<Result> {
    const { code, signal } = await this.#exited;
    const { failure } = this.process.scheduler;
    if (failure) throw failure;
    this.streams.stdin.close();
    if (this.#failure) throw this.#failure.error;

    // A limit can strike a background job after the first process has succeeded.
    const cause = signal || (this.limit ? Signal.SIGKILL : 0);
    const status = cause ? EXIT_SIGNAL_BASE + cause : code & 0xff;
    return {
      exitCode: this.limit === "timeoutMs" ? EXIT_TIMEOUT : status,
      signal: cause ? (Signal[cause] as SignalName) : null,
      stdout: toText(stdoutBytes),
      stderr: toText(stderrBytes),
      stdoutBytes,
      stderrBytes,
      limit: this.limit,
    };
  }

  /** A file system has put the process to sleep. It is too late to throw, so an error goes to the result. */
  #awaitSetUp(settingUp: Promise<void>): void {
    settingUp.catch((error: unknown) => this.process.hasEnded || this.fail(error));
    this.streams.holdUntil(settingUp);
  }
}

/** Gives a new process all that the options ask for, and leaves it waiting for its first turn. */
function* setUp(
  process: Process,
  streams: StandardStreams,
  user: Identity,
  argv: readonly string[],
  defaults: CommandDefaults,
  options: SpawnOptions,
): Routine {
  yield* streams.connect();
  process.schedule(yield* firstJob(process, user, argv, defaults, options));
  process.ready();
}

/** A bad `cwd` option is misuse, and throws. The default one is a guest's to remove, so then only the command fails. */
function* firstJob(
  process: Process,
  user: Identity,
  argv: readonly string[],
  defaults: CommandDefaults,
  options: SpawnOptions,
): Routine<Routine> {
  const { cwd } = options;
  try {
    yield* process.calls.chdir(
      cwd === undefined ? defaults.cwd : cwd.startsWith("/") ? cwd : `${defaults.cwd}/${cwd}`,
    );
  } catch (error) {
    if (cwd !== undefined || !(error instanceof SystemError)) throw error;
    process.calls.setArguments([argv[0]], []);
    return exitWithMessage(
      process,
      `cannot enter ${defaults.cwd}: ${strerror(error.errno)}`,
      EXIT_CANNOT_RUN,
    );
  }
  const environment = yield* prepareProcess(process, user, defaults, options);
  return execute(process, argv, environmentList(environment), environment.PATH ?? DEFAULT_PATH);
}

/** Gives the process its preopens, and returns its environment. */
function* prepareProcess(
  { calls }: Process,
  user: Identity,
  defaults: CommandDefaults,
  options: SpawnOptions,
): Routine<Environment> {
  for (const [name, path] of Object.entries(options.preopens ?? {})) {
    calls.preopen(yield* openDirectory(calls, path, 0), name, PreopenKind.Plain);
  }
  if (options.replaceEnv) return options.env ?? {};

  // A program that sees only its preopens would be misled by a $PWD that nobody chose for it.
  const knowsCwd = !options.preopens || options.cwd !== undefined || defaults.cwdWasChosen;
  return {
    PATH: DEFAULT_PATH,
    HOME: user.home,
    USER: user.name,
    LOGNAME: user.name,
    SHELL,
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
      return yield* process.calls.execve(path, argv, environment);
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

/** Commands: a process started by the host, with its standard streams and its limits. */
import { Errno, strerror } from "../abi/errno.js";
import { STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../abi/fcntl.js";
import { PreopenKind } from "../abi/host.js";
import { NSIG, Signal } from "../abi/signal.js";
import { DEFAULT_PATH } from "./base-system.js";
import { toText } from "./bytes.js";
import { exitWithMessage } from "./diagnostics.js";
import {
  EXIT_CANNOT_RUN,
  EXIT_NOT_FOUND,
  EXIT_SIGNAL_BASE,
  EXIT_TIMEOUT,
  hasErrno,
  SystemError,
} from "./errors.js";
import { concatenate } from "./kernel/memory.js";
import { openDirectory } from "./loader.js";
import {
  checkCommand,
  type CommandOptions,
  type Environment,
  environmentList,
  type Limits,
} from "./options.js";
import type { ExitStatus, Process } from "./process.js";
import type { Routine } from "./routine.js";
import { LONGEST_TIMEOUT_MS, type Scheduler } from "./scheduler.js";
import { InputPipe, OutputPipe } from "./stdio.js";
import { findUser, type Identity } from "./users.js";
import { NOT_WASM } from "./wasm/module.js";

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

export interface ChildProcess {
  readonly pid: number;
  readonly stdin: WritableStream<Uint8Array | string>;
  /** The program waits when it has written more than is being read. */
  readonly stdout: ReadableStream<Uint8Array>;
  readonly stderr: ReadableStream<Uint8Array>;
  /** The default is SIGTERM. */
  kill(signal?: SignalName | number): void;
  /** The result's output is empty: that goes to the streams. */
  wait(): Promise<Result>;
}

export interface CommandDefaults {
  readonly user: Identity;
  readonly env: Environment;
  readonly limits: Required<Limits>;
  cwd: string;
  /** False if `cwd` is merely the user's home. */
  readonly cwdWasChosen: boolean;
}

export async function run(
  scheduler: Scheduler,
  defaults: CommandDefaults,
  argv: readonly string[],
  options: CommandOptions,
): Promise<Result> {
  const command = new Command(scheduler, defaults, argv, options);
  command.stdin.feed(options.stdin ?? "", (error) => command.fail(error));

  let room = defaults.limits.outputBytes;
  const collect = async (pipe: OutputPipe): Promise<Uint8Array> => {
    const chunks: Uint8Array[] = [];
    await pipe.drain((chunk) => {
      if (room > 0) chunks.push(chunk.subarray(0, room));
      room -= chunk.length;
      if (room < 0) command.stop("outputBytes");
    });
    return concatenate(chunks);
  };
  const [stdout, stderr] = await Promise.all([collect(command.stdout), collect(command.stderr)]);
  return command.result(stdout, stderr);
}

export function spawn(
  scheduler: Scheduler,
  defaults: CommandDefaults,
  argv: readonly string[],
  options: CommandOptions,
): ChildProcess {
  const command = new Command(scheduler, defaults, argv, options);
  const stdin = command.stdin.writable();
  if (options.stdin !== undefined) {
    // The stream is locked, to show that the input is spoken for.
    stdin.getWriter();
    command.stdin.feed(options.stdin, (error) => command.fail(error));
  }
  const result = command.result(new Uint8Array(), new Uint8Array());
  result.catch(() => undefined);
  return {
    pid: command.process.pid,
    stdin,
    stdout: command.stdout.readable(),
    stderr: command.stderr.readable(),
    kill: (signal = "SIGTERM") => command.process.signal(signalNumber(signal)),
    wait: () => result,
  };
}

function signalNumber(signal: SignalName | number): number {
  const number = typeof signal === "string" ? Signal[signal] : signal;
  if (!Number.isInteger(number) || number < 1 || number >= NSIG)
    throw new TypeError(`unknown signal ${signal}`);
  return number;
}

class Command {
  readonly process: Process;
  readonly stdin: InputPipe;
  readonly stdout: OutputPipe;
  readonly stderr: OutputPipe;
  readonly #ended: Promise<ExitStatus>;
  #limit: keyof Limits | null = null;
  #failure: { error: unknown } | undefined;
  /** Each undoes something that could still stop the command. */
  readonly #cleanUps: (() => void)[] = [];

  constructor(
    private readonly scheduler: Scheduler,
    defaults: CommandDefaults,
    argv: readonly string[],
    options: CommandOptions,
  ) {
    checkCommand(argv, options);
    const user = options.user === undefined ? defaults.user : findUser(options.user);
    const process = (this.process = scheduler.createProcess(user));
    this.#ended = new Promise((resolve) => (process.onEnd = resolve));
    process.options = {
      name: argv[0],
      preempt: options.preempt !== false,
      confined: options.preopens !== undefined,
    };
    const pipes: (InputPipe | OutputPipe)[] = [];
    try {
      pipes.push((this.stdin = new InputPipe(process, user, STDIN_FILENO)));
      const outputs = options.mergeStderr
        ? [[STDOUT_FILENO, STDERR_FILENO], []]
        : [[STDOUT_FILENO], [STDERR_FILENO]];
      pipes.push((this.stdout = new OutputPipe(process, user, outputs[0])));
      pipes.push((this.stderr = new OutputPipe(process, user, outputs[1])));
      const environment = prepareProcess(process, user, defaults, options);
      process.schedule(
        execute(process, argv, environmentList(environment), environment.PATH ?? DEFAULT_PATH),
      );
    } catch (error) {
      process.calls.exit(0);
      for (const pipe of pipes) pipe.close();
      throw error;
    }
    process.ready();
    this.#watch(options.timeoutMs ?? defaults.limits.timeoutMs, options.signal);
  }

  /** Kills the command, because of `limit` if one is given. */
  stop(limit: keyof Limits | null): void {
    this.#limit ??= limit;
    this.process.signal(Signal.SIGKILL);
  }

  /** Kills the command, and makes its result a rejection. */
  fail(error: unknown): void {
    this.#failure ??= { error };
    this.stop(null);
  }

  async result(stdoutBytes: Uint8Array, stderrBytes: Uint8Array): Promise<Result> {
    const { code, signal } = await this.#ended;
    for (const cleanUp of this.#cleanUps) cleanUp();
    if (this.scheduler.failure) throw this.scheduler.failure;
    this.stdin.close();
    if (this.#failure) throw this.#failure.error;

    const status = signal ? EXIT_SIGNAL_BASE + signal : code & 0xff;
    return {
      exitCode: this.#limit === "timeoutMs" ? EXIT_TIMEOUT : status,
      signal: signal ? (Signal[signal] as SignalName) : null,
      stdout: toText(stdoutBytes),
      stderr: toText(stderrBytes),
      stdoutBytes,
      stderrBytes,
      limit: this.#limit,
    };
  }

  #watch(timeoutMs: number, abortSignal: AbortSignal | undefined): void {
    if (timeoutMs <= LONGEST_TIMEOUT_MS) {
      const timer = setTimeout(() => this.stop("timeoutMs"), timeoutMs);
      this.#cleanUps.push(() => clearTimeout(timer));
    }
    const abort = (): void => this.stop(null);
    if (abortSignal?.aborted) abort();
    abortSignal?.addEventListener("abort", abort);
    this.#cleanUps.push(() => abortSignal?.removeEventListener("abort", abort));
  }
}

/** Gives the process its directory and its preopens, and returns its environment. */
function prepareProcess(
  { calls }: Process,
  user: Identity,
  defaults: CommandDefaults,
  options: CommandOptions,
): Environment {
  const { cwd = "." } = options;
  const directory = cwd.startsWith("/") ? cwd : `${defaults.cwd}/${cwd}`;
  calls.chdir(options.cwd === undefined ? defaults.cwd : directory);
  for (const [name, path] of Object.entries(options.preopens ?? {})) {
    calls.preopen(openDirectory(calls, path, 0), name, PreopenKind.Plain);
  }
  if (options.replaceEnv) return options.env ?? {};

  // A program that sees only its preopens would be misled by a $PWD that nobody chose for it.
  const knowsCwd = !options.preopens || options.cwd !== undefined || defaults.cwdWasChosen;
  const standard = {
    PATH: DEFAULT_PATH,
    HOME: user.home,
    USER: user.name,
    LOGNAME: user.name,
    LANG: "C.UTF-8",
  };
  return { ...standard, PWD: knowsCwd ? calls.getcwd() : undefined, ...defaults.env, ...options.env };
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
  if (failure === Errno.ENOENT) return yield* exitWithMessage(process, "not found", EXIT_NOT_FOUND);
  yield* exitWithMessage(process, failure === Errno.ENOEXEC ? NOT_WASM : strerror(failure), EXIT_CANNOT_RUN);
}

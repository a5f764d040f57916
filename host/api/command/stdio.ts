/** A command's standard streams: ordinary pipes or a terminal, with a host task at the far end of each. */
import { O_NOCTTY, O_RDWR, STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO } from "../../../abi/fcntl.js";
import { TIOCGPTN, TIOCSWINSZ } from "../../../abi/ioctl.js";
import type { Identity } from "../../base/users.js";
import type { Calls } from "../../binding/calls.js";
import { awaiting, type Routine } from "../../binding/routine.js";
import type { Process } from "../../run/process.js";
import type { ProcessTable } from "../../run/table.js";
import { discardOutput, END, FarEnd, Input, Output } from "./far-ends.js";
import type { SpawnOptions, TerminalSize } from "./options.js";

export class StandardStreams {
  readonly stdin: Input;
  readonly stdout: Output;
  readonly stderr: Output;
  readonly #ends: readonly FarEnd[];

  constructor(
    private readonly processes: ProcessTable,
    private readonly child: Process,
    private readonly owner: Identity,
    private readonly options: SpawnOptions,
  ) {
    const { terminal } = options;
    this.#ends = [STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO].map(
      () => new FarEnd(processes.createTask(owner)),
    );
    const [input, output, error] = this.#ends;
    input.task.standIn = () => undefined;
    output.task.standIn = error.task.standIn = discardOutput;
    this.stdin = new Input(input, terminal !== undefined);
    // A terminal hangs up when nobody holds its master side, so the two ends go together.
    this.stdout = new Output(output, () => terminal && input.close());
    this.stderr = new Output(error, () => undefined);
  }

  /** Gives the child its three descriptors. It is the child that must run this. */
  *connect(): Routine {
    const { terminal, mergeStderr = terminal !== undefined } = this.options;
    const [input, output, error] = this.#ends.map(({ task }) => task);
    if (terminal) {
      yield* this.#connectTerminal(input, output, terminal);
    } else {
      this.#pipe(input, STDIN_FILENO);
      this.#pipe(output, STDOUT_FILENO);
    }
    this.#pipe(error, STDERR_FILENO);
    if (mergeStderr) this.child.calls.dup3(STDOUT_FILENO, STDERR_FILENO);
  }

  /** For when the child's setting up has slept. Whatever is asked of the streams waits for it, and if it fails they close. */
  holdUntil(settingUp: Promise<void>): void {
    const release = (): void => this.#ends.forEach((end) => (end.connected = undefined));
    const connected = settingUp.then(release, () => {
      release();
      this.close();
    });
    for (const end of this.#ends) end.connected = connected;
  }

  resize(size: TerminalSize): void {
    const { task: output, connected } = this.#ends[STDOUT_FILENO];
    if (!this.options.terminal) throw new Error("the command has no terminal");
    if (connected) return void connected.then(() => this.resize(size));
    if (output.hasEnded) return;
    // The task that has the master side may be asleep.
    const helper = this.processes.createTask(this.owner);
    output.pass(END, helper, END);
    helper.takeOver(resizeAndExit(helper.calls, size));
  }

  close(): void {
    for (const end of this.#ends) end.close();
  }

  #pipe(task: Process, childFd: number): void {
    const ends = task.calls.pipe();
    const [theirs, ours] = childFd === STDIN_FILENO ? ends : [ends[1], ends[0]];
    task.pass(theirs, this.child, childFd);
    task.calls.dup3(ours, END);
    for (const fd of ends) task.calls.close(fd);
  }

  /** The child leads a session, so the terminal that it opens becomes its controlling one. */
  *#connectTerminal(input: Process, output: Process, size: TerminalSize): Routine {
    const unit = yield* awaiting(output.start(openMaster(output.calls, size)));
    output.pass(END, input, END);
    const { calls } = this.child;
    calls.dup3(yield* calls.open(`/dev/pts/${unit}`, O_RDWR), STDOUT_FILENO);
  }
}

/** Makes END the master side of a new terminal, and returns that terminal's number. */
function* openMaster(calls: Calls, size: TerminalSize): Routine<number> {
  calls.dup3(yield* calls.open("/dev/ptmx", O_RDWR | O_NOCTTY), END);
  yield* setSize(calls, size);
  return yield* calls.ioctl(END, TIOCGPTN);
}

function* setSize(calls: Calls, { rows, cols }: TerminalSize): Routine {
  yield* calls.ioctl(END, TIOCSWINSZ, Uint16Array.of(rows, cols, 0, 0));
}

function* resizeAndExit(calls: Calls, size: TerminalSize): Routine {
  yield* setSize(calls, size);
  yield* calls.exit(0);
}

/** Running a routine in a process, as an engine runs a program. */
import { Errno } from "../../abi/errno.js";
import { SystemError } from "../base/errors.js";
import type { Routine } from "../binding/routine.js";
import type { Runner } from "../engines/process.js";

type Step<T> = ReturnType<Routine<T>["next"]>;

export class RoutineRunner<T> implements Runner {
  /** How to go on. Absent while it waits for the host, and once it is over. */
  #resume: (() => Step<T>) | undefined;
  #running = false;
  #abandoned = false;

  constructor(
    private readonly process: { ready(): void },
    private readonly routine: Routine<T>,
    private readonly resolve: (value: T) => void,
    private readonly reject: (error: unknown) => void,
  ) {
    this.#resume = () => routine.next();
  }

  run(): undefined {
    const resume = this.#resume;
    if (!resume) return;
    this.#resume = undefined;
    this.#running = true;
    try {
      this.#follow(resume());
    } catch (error) {
      this.reject(error);
    }
    this.#running = false;
  }

  /** A routine that ends its own process, or replaces itself, still gets to return. */
  abandon(): void {
    this.#abandoned = true;
    if (!this.#running) this.reject(new SystemError(Errno.ECANCELED, "perform"));
  }

  #follow(step: Step<T>): void {
    if (step.done) this.resolve(step.value);
    else if (this.#abandoned) this.reject(new SystemError(Errno.ECANCELED, "perform"));
    else if (!step.value) this.#resume = () => this.routine.next();
    else {
      step.value.then(
        (value) => this.#wake(() => this.routine.next(value)),
        (error) => this.#wake(() => this.routine.throw(error)),
      );
    }
  }

  #wake(resume: () => Step<T>): void {
    if (this.#abandoned) return;
    this.#resume = resume;
    this.process.ready();
  }
}

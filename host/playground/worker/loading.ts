/** One progress bar for all that can hold up an exec: fetching the toolchain, and preparing a large program. */
import type { ToolchainProgress } from "../../index.js";
import { ProgressBar } from "./progress.js";

/** The chunks of a download come far faster than anyone can read. */
const REPORT_INTERVAL_MS = 100;
const FILES_FOR_FORK = ["binaryen.js", "asyncify.js"];

export class Loading {
  readonly #bar = new ProgressBar();
  readonly #downloads = new Map<string, ToolchainProgress>();
  #execs = 0;
  #lastReport = 0;

  /** An exec is waiting for `work`. */
  follow(work: Promise<unknown>): void {
    const done = (): void => {
      if (--this.#execs > 0) return;
      this.#downloads.clear();
      this.#bar.end();
    };
    if (this.#execs++ === 0) this.#bar.show("Preparing the program");
    work.then(done, done);
  }

  noteDownload(progress: ToolchainProgress): void {
    // After one file has failed, the others still arrive.
    if (this.#execs === 0) return;
    this.#downloads.set(progress.file, progress);
    if (progress.loaded !== progress.total && Date.now() - this.#lastReport < REPORT_INTERVAL_MS) return;
    this.#lastReport = Date.now();

    const files = [...this.#downloads.values()];
    const loaded = files.reduce((sum, file) => sum + file.loaded, 0);
    const total = files.reduce((sum, file) => sum + (file.total ?? Infinity), 0);
    const what = FILES_FOR_FORK.includes(progress.file) ? "the support for fork" : "the C compiler";
    if (loaded === total) this.#bar.show(`Starting ${what}`);
    else this.#bar.show(`Loading ${what}`, loaded, total === Infinity ? undefined : total);
  }
}

/** Showing in the page how long work is going. */
import { connect } from "../rpc.js";

/** What this needs of the page. */
export interface ProgressDisplay {
  showProgress(id: number, label: string, done?: number, total?: number): void;
  endProgress(id: number): void;
}

const page = connect<ProgressDisplay>(self, "display");

let lastId = 0;

export class ProgressBar {
  readonly #id = ++lastId;

  /** In bytes. Without a total, the bar has no position. */
  show(label: string, done?: number, total?: number): void {
    void page.showProgress(this.#id, label, done, total);
  }

  end(): void {
    void page.endProgress(this.#id);
  }
}

export type Report = (done: number, total: number) => void;

export function withProgress<T>(label: string, work: (report: Report) => Promise<T>): Promise<T> {
  const bar = new ProgressBar();
  bar.show(label);
  return work((done, total) => bar.show(label, done, total)).finally(() => bar.end());
}

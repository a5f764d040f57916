/** A large module takes a while, so whatever walks one lets the event loop run now and then. */
import { now } from "../base/clock.js";

const INTERVAL_MS = 5;

export class Pauses {
  #last = now();

  constructor(private readonly pause: () => Promise<void>) {}

  get isDue(): boolean {
    return now() - this.#last >= INTERVAL_MS;
  }

  async take(): Promise<void> {
    await this.pause();
    this.#last = now();
  }
}

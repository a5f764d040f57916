/** Randomness: the host's, or in a seeded machine a sequence that depends on the seed alone. */
import * as host from "./host";

export let isSeeded = false;

/** SplitMix64. Quick and well spread, but no secret: anybody with the seed can foresee it. */
class Generator {
  state: u64 = 0;

  next(): u64 {
    let z = (this.state += 0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
}

/** Two sequences, so that a program's use of random bytes does not change the schedule. */
const forPrograms = new Generator();
export const forScheduler = new Generator();

export function setSeed(seed: u64): void {
  isSeeded = true;
  forPrograms.state = seed;
  forScheduler.state = forPrograms.next();
  forPrograms.state = forPrograms.next();
}

/** Fills at most 64 KiB of kernel memory. */
export function fillRandom(buffer: usize, length: i32): void {
  if (!isSeeded) {
    host.random(buffer, length);
    return;
  }
  let word: u64 = 0;
  for (let i = 0; i < length; i++) {
    word = i % sizeof<u64>() == 0 ? forPrograms.next() : word >> 8;
    store<u8>(buffer + i, u8(word));
  }
}

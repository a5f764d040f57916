/** `npm run bench [-- NAME...]`: kwasi beside its peers, in one run. docs/performance.md explains the tables. */
import { cpus } from "node:os";
import { disk } from "./disk.js";
import { files } from "./files.js";
import { machines } from "./machines.js";
import { RAM_DISK } from "./measure.js";
import { preemption } from "./preemption.js";
import { scale } from "./scale.js";
import { shell } from "./shell.js";
import { stalls } from "./stalls.js";
import { startup } from "./startup.js";

// `machines` goes first, before anything else has left free memory for it to reuse.
const BENCHMARKS = { machines, disk, startup, files, scale, preemption, shell, stalls };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!chosen.every((name) => name in BENCHMARKS)) {
  console.error(`usage: npm run bench [-- ${Object.keys(BENCHMARKS).join("|")}...]`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
if (!RAM_DISK) console.log("There is no /dev/shm, so the host's files are on an ordinary disk.");
for (const name of chosen) await BENCHMARKS[name]();

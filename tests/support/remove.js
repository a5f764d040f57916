import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";

/** Node's own rm cannot pass a mode of 000, or PATH_MAX. But starting a program takes as long as most tests. */
export function removeTree(directory) {
  try {
    rmSync(directory, { recursive: true });
  } catch {
    execFileSync("sh", ["-c", 'chmod -R u+rwx "$0" && rm -rf "$0"', directory]);
  }
}

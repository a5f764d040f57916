/** Runs commands on a kernel that has your numfs on /mnt: `node examples/labs/5-filesystem/try.js COMMANDS`. */
import { readFileSync } from "node:fs";
import { build, starter } from "./lab.js";

try {
  const run = await build(readFileSync(starter));
  const { stdout, exitCode } = await run(`exec 2>&1; ${process.argv[2] ?? "ls /mnt"}`);
  process.stdout.write(stdout);
  process.exitCode = exitCode;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}

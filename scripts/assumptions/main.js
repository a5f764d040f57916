/** A step of the build, which fails if an assumption about the compiler does. */
import { checkAssumptions } from "./check.js";

for (const complaint of await checkAssumptions()) {
  console.error(complaint);
  process.exitCode = 1;
}

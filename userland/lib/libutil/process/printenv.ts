/** What env and printenv both print. */
import { environ } from "../../libc/crt/environment";
import { stdout } from "../../libc/stdio/output";

export function printEnvironment(terminator: i32): void {
  const variables = environ();
  for (let i = 0; i < variables.length; i++) {
    stdout.put(variables[i]);
    stdout.putByte(terminator);
  }
}

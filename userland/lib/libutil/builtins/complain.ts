/** For code that is both a program and one of the shell's built-ins, whose diagnostics begin differently. */
import { warnx } from "../../libc/stdio/err";

export type Complain = (message: string) => void;

export function complainAsProgram(message: string): void {
  warnx(message);
}

/** Diagnostics, in the form that editors know from other makes. */
import { exit } from "../../lib/libc/crt/exit";
import { programName, tell } from "../../lib/libc/stdio/err";
import { yieldPoint } from "../../lib/libc/sys/sched";

export const TROUBLE = 2;

/** The line being read or expanded, as in "Makefile:12"; or "". */
export let place = "";

export function setPlace(value: string): void {
  place = value;
}

export function complain(message: string): void {
  tell(`${place == "" ? programName : place}: ${message}\n`);
}

export function stop(message: string): void {
  complain(`*** ${message}.  Stop.`);
  exit(TROUBLE);
}

/** How deeply references, included files and prerequisites may nest, in all. Each of them recurses. */
const NESTING_MAX = 1000;
let depth = 0;

export function descend(): void {
  if (++depth > NESTING_MAX)
    stop(`references, included files or prerequisites nest more than ${NESTING_MAX} deep`);
  yieldPoint();
}

export function ascend(): void {
  depth--;
}

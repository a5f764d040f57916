/**
 * Errors, and the flag that makes `compute` hand control back.
 *
 * `compute` is fast because nothing that it calls makes a system call, not even to report an error.
 * So an error is only noted here, with a harmless result, and is reported before the next instruction.
 */
import { diex } from "../../lib/libc/stdio/err";

/** Set when `compute` must return after the current instruction. */
export let mustPause = false;
export let hasFault = false;
let faultMessage = "";

export function setMustPause(value: bool): void {
  mustPause = value;
}

export function fault(message: string): void {
  if (!hasFault) faultMessage = message;
  hasFault = mustPause = true;
}

export function reportFault(line: i32): void {
  dieAt(line, faultMessage);
}

/** The program is the concatenation of some sources. These are their names, and their first lines in it. */
const sourceNames: string[] = [];
const firstLines: i32[] = [];

export function noteSource(name: string, firstLine: i32): void {
  sourceNames.push(name);
  firstLines.push(firstLine);
}

export function dieAt(line: i32, message: string): void {
  let source = firstLines.length - 1;
  while (source > 0 && firstLines[source] > line) source--;
  diex(`${sourceNames[source]}:${line - firstLines[source] + 1}: ${message}`);
}

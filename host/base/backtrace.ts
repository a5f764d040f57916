/** Where a program was when it trapped. The JavaScript engine reads the names from the module's name section. */

const FRAMES_MAX = 32;
const NAME_LENGTH_MAX = 200;

/** A frame of Wasm as V8 writes it, with the module's name if there is one; and as SpiderMonkey does. */
const V8_FRAME = /^\s+at (?:(.*) \()?wasm:\/\/wasm\/(?:(.*)-)?\w+:wasm-function\[\d+\]/;
const SPIDERMONKEY_FRAME = /^(.*?)@.*:wasm-function\[\d+\]/;

/** What the C library puts between `_start` and `main`, and between a fault and the trap. */
const PLUMBING = /^(__kwasi_|__ubsan_|__main_void$)/;
const MAIN = /^(__original_main|__main_argc_argv)$/;

/** A line for each function that has a name, innermost first. A run of recursive calls gets one. */
export function backtrace(error: Error): string[] {
  const frames = frameNames(error.stack ?? "");
  const runs: { name: string; count: number }[] = [];
  for (const raw of frames.slice(0, FRAMES_MAX)) {
    if (raw === "" || PLUMBING.test(raw)) continue;
    const name = raw
      .replace(MAIN, "main")
      .replace(/\p{Cc}/gu, "?")
      .slice(0, NAME_LENGTH_MAX);
    if (runs.at(-1)?.name === name) runs.at(-1)!.count++;
    else runs.push({ name, count: 1 });
  }
  const lines = runs.map(({ name, count }) => `    at ${name}${count > 1 ? ` (${count} times)` : ""}`);
  return lines.length > 0 && frames.length > FRAMES_MAX ? [...lines, "    ..."] : lines;
}

/** Both engines put the module's name and a dot before a function's. A frame with no name gives "". */
function frameNames(stack: string): string[] {
  const lines = stack.split("\n");
  const fromV8 = lines.map((line) => V8_FRAME.exec(line)).filter((match) => match !== null);
  if (fromV8.length > 0)
    return fromV8.map(([, name = "", module]) => (module ? name.slice(module.length + 1) : name));

  const names = lines.flatMap((line) => SPIDERMONKEY_FRAME.exec(line)?.[1] ?? []);
  let prefix = names[0]?.replace(/[^.]*$/, "") ?? "";
  while (!names.every((name) => `${name}.`.startsWith(prefix))) prefix = prefix.replace(/[^.]*\.$/, "");
  return names.map((name) => name.slice(prefix.length));
}

let programsRunning = 0;
let usualLimit: unknown;

/**
 * V8 keeps only ten frames unless it is told otherwise, and has one setting for the whole thread.
 * This raises it while a program runs: each call with `true` is matched by one with `false`.
 */
export function keepDeepStacks(isRunning: boolean): void {
  // A few more than are shown, to tell whether there were more.
  const DEEP_LIMIT = FRAMES_MAX + 8;
  if (isRunning && programsRunning++ === 0) {
    usualLimit = Reflect.get(Error, "stackTraceLimit");
    if (usualLimit !== undefined) Reflect.set(Error, "stackTraceLimit", DEEP_LIMIT);
  } else if (!isRunning && --programsRunning === 0 && usualLimit !== undefined) {
    Reflect.set(Error, "stackTraceLimit", usualLimit);
  }
}

/** Checking what a caller has passed. */

/** A misspelt option must not be ignored, least of all a limit. */
export function checkKeys(kind: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null)
    throw new TypeError(`${kind}s must be given as an object`);
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(key)) throw new TypeError(`unknown ${kind} "${key}"`);
  }
}

export function checkString(what: string, value: unknown): void {
  if (typeof value !== "string") throw new TypeError(`${what} must be a string, not ${typeof value}`);
  if (value.includes("\0")) throw new TypeError(`${what} must not contain a NUL`);
}

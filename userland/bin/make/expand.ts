/** Replacing references with their values. */
import { code } from "../../lib/libc/string/bytes";
import { isSpace } from "../../lib/libc/string/ctype";
import { trimStart } from "../../lib/libc/string/trim";
import { callFunction, mostArguments } from "./functions";
import { ascend, descend, stop } from "./report";
import { Scope } from "./variables";
import { closerOf, isOpener, substitutePattern } from "./words";

export function expand(text: string, scope: Scope): string {
  if (!text.includes("$")) return text;
  descend();
  const parts = new Array<string>();
  let done = 0;
  for (let dollar = text.indexOf("$"); dollar >= 0; dollar = text.indexOf("$", done)) {
    parts.push(text.substring(done, dollar));
    const next = text.charAt(dollar + 1);
    done = 1 + (isOpener(code(next)) ? closerOf(text, dollar + 1) : dollar + 1);
    if (done <= dollar) stop("unterminated variable reference");
    if (isOpener(code(next))) parts.push(reference(text.substring(dollar + 2, done - 1), code(next), scope));
    else parts.push(next == "$" || next == "" ? "$" : valueOfVariable(next, scope));
  }
  parts.push(text.substring(done));
  ascend();
  return parts.join("");
}

/** What is between the parentheses: a call, a name, or a name and a substitution. */
function reference(body: string, opener: i32, scope: Scope): string {
  let end = 0;
  while (end < body.length && !isSpace(body.charCodeAt(end))) end++;
  const most = end < body.length ? mostArguments(body.substring(0, end)) : 0;
  if (most > 0)
    return callFunction(
      body.substring(0, end),
      splitArguments(trimStart(body.substring(end)), opener, most),
      scope,
    );

  const name = expand(body, scope);
  const colon = name.indexOf(":");
  const equals = name.indexOf("=", colon + 1);
  if (colon < 0 || equals < 0) return valueOfVariable(name, scope);
  const pattern = name.substring(colon + 1, equals);
  const prefix = pattern.includes("%") ? "" : "%";
  return substitutePattern(
    prefix + pattern,
    prefix + name.substring(equals + 1),
    valueOfVariable(name.substring(0, colon), scope),
  );
}

/** The last of `most` arguments keeps its commas. */
export function splitArguments(text: string, opener: i32, most: i32): string[] {
  const args = new Array<string>();
  let start = 0;
  for (let i = 0; i < text.length && args.length < most - 1; i++) {
    const byte = text.charCodeAt(i);
    if (byte == opener || (isOpener(byte) && text.charCodeAt(i - 1) == code("$")))
      i = max(i, closerOf(text, i));
    if (byte != code(",")) continue;
    args.push(text.substring(start, i));
    start = i + 1;
  }
  args.push(text.substring(start));
  return args;
}

export function valueOfVariable(name: string, scope: Scope): string {
  const variable = scope.find(name);
  if (!variable || variable.isSimple) return variable ? variable.value : "";
  if (variable.isExpanding) stop(`Recursive variable '${name}' references itself (eventually)`);
  variable.isExpanding = true;
  const value = expand(variable.value, scope);
  variable.isExpanding = false;
  return value;
}

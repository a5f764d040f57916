/** Pathname expansion. */
import { AT_FDCWD } from "../../../../abi/fcntl";
import { compareStrings } from "../string/bytes";
import { isEscaped } from "../string/escape";
import { lstat } from "../sys/stat";
import { listDirectory } from "./dirent";
import { FNM_PERIOD, fnmatch, hasWildcards } from "./fnmatch";

/** The existing paths that match, sorted. A backslash quotes. No wildcard matches "." or "..". */
export function glob(pattern: string): string[] {
  const components = pattern.split("/");
  let paths: string[] = [""];
  let verified = false;
  for (let i = 0; i < components.length; i++) {
    const isLast = i == components.length - 1;
    // The backslash of a quoted slash is left at the end of the component before it.
    const endsInEscape = !isLast && isEscaped(components[i], components[i].length);
    const component = endsInEscape ? components[i].slice(0, -1) : components[i];
    const separator = isLast ? "" : "/";
    const next = new Array<string>();
    verified = hasWildcards(component);
    for (let j = 0; j < paths.length; j++) {
      if (verified) addMatches(next, paths[j], component, separator);
      else next.push(paths[j] + unescape(component) + separator);
    }
    paths = next;
  }
  if (!verified) paths = paths.filter((path: string): bool => lstat(path) != null);
  return paths.sort(compareStrings);
}

function addMatches(matches: string[], directory: string, pattern: string, separator: string): void {
  const entries = listDirectory(AT_FDCWD, directory == "" ? "." : directory);
  for (let i = 0; entries && i < entries.length; i++) {
    if (fnmatch(pattern, entries[i].name, FNM_PERIOD)) matches.push(directory + entries[i].name + separator);
  }
}

/** The text that a pattern with no wildcards matches. */
export function unescape(pattern: string): string {
  if (!pattern.includes("\\")) return pattern;
  const parts = new Array<string>();
  for (let i = 0; i < pattern.length; i++) {
    if (pattern.charAt(i) == "\\" && i + 1 < pattern.length) i++;
    parts.push(pattern.charAt(i));
  }
  return parts.join("");
}

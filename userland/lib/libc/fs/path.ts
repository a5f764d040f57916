/** Paths as text. Nothing here looks at a file system. */

export function stripTrailingSlashes(path: string): string {
  let end = path.length;
  while (end > 1 && path.charAt(end - 1) == "/") end--;
  return path.substring(0, end);
}

export function basename(path: string): string {
  const stripped = stripTrailingSlashes(path);
  return stripped == "/" ? stripped : stripped.substring(stripped.lastIndexOf("/") + 1);
}

export function dirname(path: string): string {
  const stripped = stripTrailingSlashes(path);
  const slash = stripped.lastIndexOf("/");
  return slash < 0 ? "." : stripTrailingSlashes(stripped.substring(0, slash + 1));
}

export function joinPath(directory: string, name: string): string {
  return directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}

export function isDotOrDotDot(name: string): bool {
  return name == "." || name == "..";
}

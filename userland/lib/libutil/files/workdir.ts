/** The working directory, as pwd and the shell name it. */
import { isDotOrDotDot } from "../../libc/fs/path";
import { getcwd } from "../../libc/sys/names";
import { stat } from "../../libc/sys/stat";

/** `claimed`, if it is an absolute path to the working directory with no . or .. in it; else the real one. */
export function workingDirectory(claimed: string | null): string | null {
  if (claimed !== null && claimed.startsWith("/")) {
    const there = stat(claimed);
    const hasDots = claimed.split("/").some((name: string): bool => isDotOrDotDot(name));
    if (there && !hasDots && there.isSameFile(stat("."))) return claimed;
  }
  return getcwd();
}

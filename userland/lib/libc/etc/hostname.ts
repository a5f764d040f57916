/** The machine's name. The kernel has none, so it is simply what a file says. */
import { readFile } from "../stdio/input";
import { trim } from "../string/trim";

export const HOSTNAME_PATH = "/etc/hostname";
export const HOST_NAME_MAX = 64;
const DEFAULT_HOSTNAME = "kwasi";

export function gethostname(): string {
  const text = readFile(HOSTNAME_PATH);
  const name = text === null ? "" : trim(text.split("\n")[0]);
  return name == "" ? DEFAULT_HOSTNAME : name;
}

/** The long options that take one of a few words. */
import { EXIT_FAILURE, setFailureStatus } from "../../lib/libc/crt/exit";
import { Options } from "../../lib/libc/stdlib/getopt";

/** What the word given to `name` stands for, by a table of "word=meaning,...". Exits if it is not there. */
export function translate(options: Options, name: string, table: string): string {
  const entries = table.split(",");
  const key = options.value(name) + "=";
  for (let i = 0; i < entries.length; i++)
    if (entries[i].startsWith(key)) return entries[i].substring(key.length);
  setFailureStatus(EXIT_FAILURE);
  options.usageError(`invalid argument '${options.value(name)}' for '--${name}'`);
  return "";
}

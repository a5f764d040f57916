import { EXIT_FAILURE, EXIT_SUCCESS } from "../lib/libc/crt/exit";
import { joinPath } from "../lib/libc/fs/path";
import { existenceFor, realpath, relativePath } from "../lib/libc/fs/realpath";
import { die, shown, warn } from "../lib/libc/stdio/err";
import { stdout } from "../lib/libc/stdio/output";
import { Options } from "../lib/libc/stdlib/getopt";

const HELP = `usage: realpath [-EeLmPqsz] [--relative-to=DIRECTORY] [--relative-base=DIRECTORY] FILE...

Prints the absolute names of files, without . or .. or symbolic links.

  -E, --canonicalize             all but the last name must exist, which is the default
  -e, --canonicalize-existing    the last must too
  -m, --canonicalize-missing     nothing need exist
  -P, --physical                 follows links as it meets them, which is the default
  -L, --logical                  takes out each .. first
  -s, --strip, --no-symlinks     follows no links
      --relative-to=DIRECTORY    prints the way from DIRECTORY
      --relative-base=DIRECTORY  does so only for files below DIRECTORY
  -q, --quiet                    reports no failure
  -z, --zero                     ends each line with NUL
`;

export function main(args: string[]): i32 {
  const options = new Options(args, HELP);
  const paths = options.expectOperands(1);
  const isRelative = options.has("relative-to") || options.has("relative-base");
  const base = directoryOption(options, "relative-base", "/");
  const from = directoryOption(options, "relative-to", base);
  let status = EXIT_SUCCESS;
  for (let i = 0; i < paths.length; i++) {
    const path = resolve(paths[i], options);
    if (path === null) {
      if (!options.has("q")) warn(shown(paths[i]));
      status = EXIT_FAILURE;
      continue;
    }
    stdout.put(isRelative && isWithin(path, base) && isWithin(from, base) ? relativePath(from, path) : path);
    stdout.put(options.has("z") ? "\0" : "\n");
  }
  return status;
}

function resolve(path: string, options: Options): string | null {
  const existence = existenceFor(options.last("Eem"));
  const links = options.last("LPs");
  const resolved = realpath(path, existence, links == "" || links == "P");
  return links == "L" && resolved !== null ? realpath(resolved, existence) : resolved;
}

function directoryOption(options: Options, name: string, fallback: string): string {
  if (!options.has(name)) return fallback;
  const path = resolve(options.value(name), options);
  if (path === null) die(shown(options.value(name)));
  return path!;
}

function isWithin(path: string, directory: string): bool {
  return joinPath(path, "").startsWith(joinPath(directory, ""));
}
